// Functions with indices. We have `divisible`, and Z3's weighted counts of formulas, such as `((_ at-most 2) a b c)`.
#pragma once

#include <vector>

#include "ksmt/smtlib/operators.hpp"
#include "ksmt/smtlib/sexp.hpp"
#include "ksmt/smtlib/sorts.hpp"

namespace ksmt::detail::script {

/// `head` is `(_ NAME INDEX ...)`.
inline void require_known_indexed(const Sexp& head) {
  if (head.size < 3 || !head[1].is_symbol()) refuse(head, "expected (_ NAME INDEX ...)");
  for (const char* name : {"divisible", "at-most", "at-least", "pble", "pbge", "pbeq"}) {
    if (head[1].text == name) return;
  }
  lack(head, "the indexed function " + shown(head[1].text) + " is not supported");
}

inline Formula divisibility(const Sexp& at, Arguments x) {
  if (at[0].size != 3 || x.size() != 1) refuse(at, "expected ((_ divisible N) TERM)");
  const Rational divisor = positive_number_of(at[0][2]);
  if (!divisor.is_integer()) refuse(at[0][2], "expected a positive integer");
  return divisible(fitted(at[1], x[0], Sort::integer()).as_term(), divisor);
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
