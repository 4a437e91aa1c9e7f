// Makes a failing session smaller for as long as it still fails.
#pragma once

#include <unordered_set>

#include "session.hpp"

namespace generators {

inline std::size_t size_of(const Session& session) {
  std::size_t size = session.calls.size();
  for (const Call& call : session.calls) {
    for (const Formula f : call.formulas) walk(f, [&](Expression e) { size += 1 + e.size(); });
  }
  return size;
}

/// Subexpressions, outermost first, each with what might replace it: an operand of its sort, or a small number.
inline Substitution simplifications(const Session& session) {
  Substitution found;
  std::unordered_set<Expression> seen;
  const auto visit = [&](Expression e) {
    if (e.size() == 0 || !seen.insert(e).second) return;
    for (int n = 0; n < 2 && e.is_term(); ++n) found.emplace_back(e, session.context->constant(n));
    for (const Expression child : e.children()) {
      if (child.is_term() == e.is_term()) found.emplace_back(e, child);
    }
  };
  for (const Call& call : session.calls) {
    for (const Formula f : call.formulas) walk(f, visit);
  }
  std::reverse(found.begin(), found.end());
  return found;
}

inline Session shrink(Session session, const std::function<bool(const Session&)>& fails) {
  const auto adopt = [&](const Session& smaller) {
    const bool better = size_of(smaller) < size_of(session) && fails(smaller);
    if (better) session = smaller;
    return better;
  };
  for (std::size_t before = 0; before != size_of(session);) {
    before = size_of(session);
    for (std::size_t i = session.calls.size(); i-- > 0;) {
      Session smaller = session;
      smaller.calls.erase(smaller.calls.begin() + static_cast<std::ptrdiff_t>(i));
      if (adopt(smaller) || session.calls[i].type != Call::Type::check || session.calls[i].formulas.empty()) continue;
      smaller = session;
      smaller.calls[i].formulas.pop_back();
      adopt(smaller);
    }
    for (const auto& replacement : simplifications(session)) {
      Session smaller = session;
      try {
        for (Call& call : smaller.calls) {
          for (Formula& f : call.formulas) f = substitute(f, {replacement});
        }
      } catch (const Error&) {  // too large, or of the wrong sort
        continue;
      }
      adopt(smaller);
    }
  }
  return session;
}

}  // namespace generators
