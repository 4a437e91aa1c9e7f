// The observer behind `--proof` and `(get-proof)`. It keeps the writer of certificates in a file of its own, which
// compiles beside the solver.
#pragma once

#include <ksmt/calculus/conflict.hpp>
#include <ksmt/calculus/search.hpp>
#include <ksmt/smtlib/proofs.hpp>
#include <ksmt/support/result.hpp>

namespace ksmt::observe {
class Certificate;
}

namespace cli {

class Certifier {
 public:
  Certifier();

  [[nodiscard]] ksmt::detail::ProofSource* source() const;

  [[nodiscard]] bool enabled() const;
  static bool writes_proofs() { return true; }
  void on_reset(const ksmt::Search& search);
  void on_check(const ksmt::Search& search);
  void on_input(const ksmt::Search& search, const ksmt::Clause& clause);
  void on_fact(const ksmt::Search& search, ksmt::Formula fact);
  void on_combination(const ksmt::Search& search, const ksmt::Combination& step);
  void on_resolvent(const ksmt::Search& search, const ksmt::Clause& clause);
  void on_lemma(const ksmt::Search& search, const ksmt::Clause& lemma);
  void on_answer(const ksmt::Search& search, ksmt::Result result);

 private:
  std::shared_ptr<ksmt::observe::Certificate> inner_;
};

}  // namespace cli
