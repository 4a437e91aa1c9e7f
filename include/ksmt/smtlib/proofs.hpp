// What the interpreter needs of an observer that writes certificates, without the code that does it.
#pragma once

#include <ostream>

#include "ksmt/term/expression.hpp"

namespace ksmt::detail {

inline constexpr std::string_view certificate_heading = "(ksmt-certificate 1)\n";

/// A check as its script has it.
struct ScriptedCheck {
  std::size_t number;  ///< counting from 1
  std::vector<std::pair<Expression, std::string_view>> variables;
  std::size_t objectives = 0;
};

class ProofSource {
 public:
  /// Has effect from the next search on.
  virtual void record() = 0;

  /// The part of a certificate for the last check, which answered `sat` or `unsat`.
  virtual void write_part(std::ostream& out, const ScriptedCheck& check) = 0;

 protected:
  ~ProofSource() = default;
};

/// False where only the interface of the solver is known.
template <class Solver>
inline constexpr bool has_observer = false;

template <template <class> class Solver, class Policies>
  requires requires { typename Policies::Observer; }
inline constexpr bool has_observer<Solver<Policies>> = !std::is_empty_v<typename Policies::Observer>;

/// The observer, or the one among those that it holds, that is a source of proofs; else null.
ProofSource* proof_source_in(auto& observer) {
  if constexpr (std::derived_from<std::remove_cvref_t<decltype(observer)>, ProofSource>) return &observer;
  return nullptr;
}

template <template <class...> class List, class... Observers>
  requires(std::derived_from<Observers, ProofSource> || ...)
ProofSource* proof_source_in(List<Observers...>& list) {
  ProofSource* found = nullptr;
  ((found = found != nullptr ? found : proof_source_in(list.template get<Observers>())), ...);
  return found;
}

}  // namespace ksmt::detail
