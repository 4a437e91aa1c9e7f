// Follows a whole certificate: the definition for checker.hpp.
#pragma once

#include "ksmt/checker/checker.hpp"

#include <cfenv>

#include "ksmt/checker/session.hpp"

namespace ksmt::detail::checker {

/// Goes through the checks of the script and the parts of the certificate side by side.
class Run {
  using Status = ksmt::checker::Status;
  using Verdict = ksmt::checker::Verdict;

 public:
  Run(std::istream& script, std::istream& certificate, const GivenFunctions& given, bool strict_domains)
      : given_(given), script_(script, store_, given, strict_domains), certificate_(certificate, store_.meter) {}

  std::vector<Verdict> verdicts() {
    std::vector<Verdict> all;
    store_.meter.earned += 2 * Session::work_of_a_step;
    try {
      while (std::optional<Problem> problem = script_.next_check())
        all.push_back(verdict_on(*std::move(problem), all.size() + 1));
    } catch (const Failure& failure) {
      const std::string line = std::to_string(script_.line());
      all.push_back(verdict(Status::invalid, "line " + line + " of the script: " + failure.why));
    }
    if (all.empty()) return {verdict(Status::incomplete, "the script has no check")};
    if (all.back().status != Status::invalid && !is_at_end())
      all.back() = invalid("the certificate goes on after the script's last check");
    return all;
  }

 private:
  static Verdict verdict(Status status, std::string text) {
    for (char& c : text) c = static_cast<unsigned char>(c) < ' ' || c == 0x7F ? ' ' : c;
    return {status, std::array{"valid: ", "invalid: ", "incomplete: "}.at(static_cast<std::size_t>(status)) + text};
  }

  [[nodiscard]] Verdict invalid(const std::string& why) const {
    const bool is_step = step_ != nullptr && step_->size() > 0;
    return verdict(Status::invalid, "line " + std::to_string(certificate_.line()) +
                                        (is_step ? ", " + (*step_)[0].text.substr(0, 40) : "") + ": " + why);
  }

  const Sexp& advance() {
    require(!is_garbled_, "the certificate cannot be read from here on");
    step_ = nullptr;
    is_garbled_ = true;
    step_ = certificate_.next();
    require(step_ != nullptr, "the certificate ends too soon");
    is_garbled_ = false;
    return *step_;
  }

  bool is_at_end() {
    try {
      return !has_heading_ && (step_ = certificate_.next()) == nullptr;
    } catch (const Failure&) {
      step_ = nullptr;
      return false;
    }
  }

  /// Moves to the next `(check N ANSWER)`, past what is left of a part that failed.
  void find_heading() {
    if (!std::exchange(has_started_, true)) {
      const bool is_ours = advance().size() == 2 && (*step_)[0].is("ksmt-certificate") && (*step_)[1].is("1");
      is_garbled_ = !is_ours;
      require(is_ours, "this is no certificate of version 1");
    }
    while (!has_heading_) {
      has_heading_ = advance()[0].is("check");
      require(has_heading_ || has_failed_, "a check was expected");
    }
  }

  using Trusted = std::map<std::string, std::size_t>;

  void follow(Problem problem, bool claims_sat, Trusted& trusted) {
    Session session(store_, given_, std::move(problem), claims_sat, &script_.names());
    while (!session.has_ended()) {
      has_heading_ = advance()[0].is("check");
      session.check(*step_);
    }
    for (const auto& [name, count] : session.trusted()) trusted[name] += count;
  }

  /// `(check N sat LOW HIGH)`: some solution is as good as one end, and none is better than the other.
  std::string follow_optimum(const Problem& problem, Trusted& trusted) {
    require(problem.objectives.size() == 1, "the script has not just one objective");
    const std::array<Number, 2> ends{number_of((*step_)[3], store_.meter), number_of((*step_)[4], store_.meter)};
    const std::array least = problem.is_maximised ? std::array<Number, 2>{-ends[1], -ends[0]} : ends;
    std::array claims{problem, problem};
    claims[0].assertions.push_back(store_.at_most(problem.objectives[0], store_.number(least[1])));
    claims[1].assertions.push_back(store_.less(problem.objectives[0], store_.number(least[0])));
    follow(claims[0], true, trusted);
    follow(claims[1], false, trusted);
    return '[' + ends[0].get_str() + ", " + ends[1].get_str() + ']';
  }

  Verdict verdict_on(Problem problem, std::size_t number) {
    try {
      find_heading();
      has_heading_ = false;
      store_.meter.left = Session::work_of_a_step;
      const std::size_t claimed = count_of(step_->list(3, (*step_)[2].is("sat") ? 5 : 3)[1], store_.meter);
      has_heading_ = claimed > number;
      has_failed_ = false;
      require(claimed >= number, "the checks are out of order");
      const std::string answer = claimed == number ? (*step_)[2].text : "unknown";
      if (answer == "unknown") return verdict(Status::incomplete, "nothing is claimed");
      require(answer == "sat" || answer == "unsat", "the answer is unknown");
      require(problem.refusal.empty(), problem.refusal.c_str());
      Trusted counts;
      const std::string optimum = answer == "sat" && step_->size() > 3 ? follow_optimum(problem, counts) : "";
      if (optimum.empty()) follow(std::move(problem), answer == "sat", counts);
      std::string trusted;
      for (const auto& [name, count] : counts)
        trusted += (trusted.empty() ? ", with trusted steps: " : ", ") + name + ' ' + std::to_string(count);
      Verdict found = verdict(trusted.empty() ? Status::valid : Status::incomplete, answer + trusted);
      return {found.status, std::move(found.line), optimum};
    } catch (const Failure& failure) {
      has_failed_ = true;
      if (step_ == nullptr) has_heading_ = false;
      return invalid(failure.why);
    }
  }

  const GivenFunctions& given_;
  Store store_;
  Script script_;
  Reader certificate_;
  const Sexp* step_ = nullptr;
  bool has_started_ = false;
  bool has_heading_ = false;  // `step_` is one, and has not been used
  bool has_failed_ = false;   // in the last part
  bool is_garbled_ = false;
};

}  // namespace ksmt::detail::checker

namespace ksmt::checker {

#ifndef KSMT_COMPILED
inline
#endif
    std::vector<Verdict>
    check(std::istream& script, std::istream& certificate, const Functions& functions, bool strict_domains) {
  std::fenv_t host;  // FLINT wants the default floating-point environment
  std::fegetenv(&host);
  const auto restore = [](const std::fenv_t* saved) { std::fesetenv(saved); };
  const std::unique_ptr<const std::fenv_t, decltype(restore)> guard(&host, restore);
  std::fesetenv(FE_DFL_ENV);
  return detail::checker::Run(script, certificate, functions, strict_domains).verdicts();
}

}  // namespace ksmt::checker
