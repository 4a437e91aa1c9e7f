// Functions with indices. We have Z3's weighted counts of formulas, such as `((_ at-most 2) a b c)`.
#pragma once

#include <vector>

#include "ksmt/smtlib/operators.hpp"
#include "ksmt/smtlib/sexp.hpp"

namespace ksmt::detail::script {

/// `head` is `(_ NAME INDEX ...)`.
inline void require_known_indexed(const Sexp& head) {
  if (head.size < 3 || !head[1].is_symbol()) refuse(head, "expected (_ NAME INDEX ...)");
  for (const char* name : {"at-most", "at-least", "pble", "pbge", "pbeq"}) {
    if (head[1].text == name) return;
  }
  lack(head, "the indexed function " + shown(head[1].text) + " is not supported");
}

/// The first index is the bound, and those of the `pb` forms after it are the weights.
inline Formula weighted_count(Context& context, const Sexp& head, Arguments x) {
  const std::string_view name = head[1].text;
  const bool weighted = name.starts_with("pb");
  if (head.size != 3 + (weighted ? x.size() : 0)) {
    refuse(head, shown(name) + (weighted ? " takes a bound, and a weight for each argument" : " takes one index"));
  }
  std::vector<Term> parts;
  const Sexp* index = &head[2];
  for (const Expression e : x) {
    if (weighted) index = index->next();
    parts.push_back(ite(e.as_formula(), weighted ? number_of(*index) : 1, 0));
  }
  const Term total = context.sum(parts);
  const Rational bound = number_of(head[2]);
  if (name == "pbeq") return total == bound;
  return name == "at-most" || name == "pble" ? total <= bound : total >= bound;
}

}  // namespace ksmt::detail::script
