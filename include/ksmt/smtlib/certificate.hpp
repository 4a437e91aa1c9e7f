// The observer that writes certificates, for a script that is being run or for the one that `write` gives.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/calculus/search.hpp"
#include "ksmt/checker/checker.hpp"
#include "ksmt/smtlib/proofs.hpp"
#include "ksmt/smtlib/write.hpp"

namespace ksmt::observe {

/// Records a run, and on request writes a certificate for its last check. Writing has the check's timeout once more,
/// and an interrupt stops it: the steps that are left are then marked as trusted.
class Certificate final : public detail::ProofSource {
 public:
  /// One that is not enabled records nothing, until a script asks for proofs.
  explicit Certificate(bool enabled = true);

  /// With the enclosures of users' functions that the checker will get.
  explicit Certificate(checker::Functions functions);

  /// @{
  /// A move takes the recorded run along. It cannot be copied.
  Certificate(Certificate&&) noexcept;
  Certificate& operator=(Certificate&&) noexcept;
  /// @}

  ~Certificate();

  /// The script of the last check, as `smtlib::write` gives it.
  void write_script(std::ostream& out) const;

  /// The certificate for that script. After `unknown` and `delta_sat` it claims nothing.
  void write(std::ostream& out);

  /// @name For the interpreter
  /// @{

  /// Switches recording on, when a script asks for proofs.
  void record() override { enabled_ = true; }

  /// Writes the part of a script's certificate that belongs to one check.
  void write_part(std::ostream& out, const detail::ScriptedCheck& check) override;
  /// @}

  /// Whether it records. The solver calls no other hook otherwise.
  [[nodiscard]] bool enabled() const { return enabled_; }

  /// Always true, so that the schedule lets methods whose steps have proofs go first.
  static bool writes_proofs() { return true; }

  /// @name The hooks of an observer
  /// @{

  /// Records the event, for a certificate that may be asked for later.
  void on_reset(const Search& search);
  void on_check(const Search& search);
  void on_input(const Search& search, const Clause& clause);
  void on_fact(const Search& search, Formula fact);
  void on_combination(const Search& search, const Combination& step);
  void on_resolvent(const Search& search, const Clause& clause);
  void on_lemma(const Search& search, const Clause& lemma);
  void on_answer(const Search& search, Result result);
  /// @}

 private:
  class Writer;
  [[nodiscard]] Writer& writer() const;

  bool enabled_ = true;
  std::unique_ptr<Writer> writer_;
};

}  // namespace ksmt::observe

#ifndef KSMT_COMPILED
#include "ksmt/smtlib/certificate.ipp"
#endif
