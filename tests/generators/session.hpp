// A sequence of calls to one solver: how it is played against a referee, and how it is printed.
#pragma once

#include <sstream>
#include <unordered_set>

#include "maker.hpp"
#include "subject.hpp"

namespace generators {

struct Call {
  enum class Type : std::uint8_t { add, push, pop, reset, toggle_strict, check };
  enum class Stop : std::uint8_t { never, conflict_limit, interrupt_before, interrupt_during, exception };

  Type type;
  std::vector<Formula> formulas{};  ///< the assertion, or the assumptions
  Stop stop = Stop::never;
  std::uint64_t after = 0;  ///< backjumps before it is stopped
};

struct Session {
  Context* context;
  std::uint64_t seed;
  PolicySet policies = PolicySet::standard;
  bool strict = false;
  bool delta = false;
  bool audited = false;
  bool always_refereed = false;  ///< also where the model has been confirmed
  bool has_theories = false;     ///< which the oracle lacks: the referee then gets the values of a model too
  const Plant* plant = nullptr;  ///< a point at which no lemma may be false
  std::vector<Call> calls{};
  bool graph_leads = false;  ///< `method::Graph` has no delay, and a large share
};

/// What a session showed to be wrong.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Says what the answer to these formulas is, or `unknown`. It is told the answer under test.
using Referee = std::function<Result(const std::vector<Formula>& formulas, bool strict, Result given)>;

inline std::ostream& operator<<(std::ostream& out, const Session& session) {
  out << "; " << policy_names.at(static_cast<std::size_t>(session.policies)) << " policies, seed " << session.seed;
  out << (session.delta ? "\n(set-option :precision 0.001)\n" : "\n");
  std::unordered_set<Expression> declared;
  const auto declare = [&](Expression e) {
    if (!detail::is_variable(e) || detail::Builder::has_bound_variable(e) || !declared.insert(e).second) return;
    out << "(declare-const " << e << ' ' << detail::Builder::sort_of(e).name() << ')';
  };
  for (const Call& call : session.calls) {
    for (const Formula f : call.formulas) walk(f, declare);
  }
  bool strict = session.strict;
  if (strict) out << "\n(set-option :strict-domains true)";
  for (const Call& call : session.calls) {
    switch (call.type) {
      case Call::Type::add: out << "\n(assert " << call.formulas[0] << ')'; break;
      case Call::Type::push: out << "\n(push 1)"; break;
      case Call::Type::pop: out << "\n(pop 1)"; break;
      case Call::Type::reset: out << "\n(reset-assertions)"; break;
      case Call::Type::toggle_strict:
        strict = !strict;
        out << "\n(set-option :strict-domains " << (strict ? "true)" : "false)");
        break;
      case Call::Type::check:
        out << "\n(check-sat-assuming (";
        for (const Formula f : call.formulas) out << ' ' << f;
        out << "))";
        if (call.stop != Call::Stop::never) out << " ; stop " << static_cast<int>(call.stop) << " after " << call.after;
    }
  }
  return out << '\n';
}

/// Plays one session, and throws `Fault` at the first thing that is wrong.
class Player {
 public:
  /// A check is given up after this much work, which unlike a timeout repeats.
  Player(const Session& session, std::uint64_t work, Referee referee)
      : session_(session),
        work_(work),
        referee_(std::move(referee)),
        subject_(make_subject(*session.context, session.policies, session.audited)) {
    Options& options = subject_->options();
    options.strict_domains = session.strict;
    options.seed = session.seed;
    options.timeout = std::chrono::seconds(1);
    if (session.graph_leads) options.schedule["graph"] = {20, 0, 0};
    if (session.delta) options.delta = Rational(1, 1000);
    subject_->on_claim = [plant = session.plant](Formula claim) {
      if (plant == nullptr || !plant->surely_satisfies(!claim, false)) return;
      throw Fault("false at the planted point: " + to_string(claim));
    };
  }

  /// Returns the answer of each check.
  std::vector<std::pair<Result, Reason>> play() {
    try {
      for (const Call& call : session_.calls) perform(call);
    } catch (const Fault&) {
      throw;
    } catch (const std::exception& error) {
      throw Fault(std::string("exception: ") + error.what());
    }
    return answers_;
  }

  /// Of the certificates so far.
  [[nodiscard]] const std::vector<std::string>& verdicts() const { return verdicts_; }

  /// The answer of a fresh solver.
  static Result solve(Session like, const std::vector<Formula>& formulas, bool strict, std::uint64_t work) {
    like.strict = strict;
    like.calls.clear();
    for (const Formula f : formulas) like.calls.push_back({Call::Type::add, {f}});
    like.calls.push_back({Call::Type::check});
    return Player(like, work, {}).play().back().first;
  }

 private:
  struct Abandoned {};

  void perform(const Call& call) {
    switch (call.type) {
      case Call::Type::add: return subject_->add(assertions_.emplace_back(call.formulas[0]));
      case Call::Type::push: scopes_.push_back(assertions_.size()); return subject_->push();
      case Call::Type::pop:
        if (scopes_.empty()) return;
        assertions_.resize(scopes_.back());
        scopes_.pop_back();
        return subject_->pop();
      case Call::Type::reset:
        assertions_.clear();
        scopes_.clear();
        return subject_->reset();
      case Call::Type::toggle_strict: subject_->options().strict_domains = !strict(); return;
      case Call::Type::check: return judge(call, answers_.emplace_back(check(call)).first);
    }
  }

  bool strict() { return subject_->options().strict_domains; }

  std::pair<Result, Reason> check(const Call& call) {
    subject_->options().conflict_limit.reset();
    if (call.stop == Call::Stop::conflict_limit) subject_->options().conflict_limit = call.after;
    if (call.stop == Call::Stop::interrupt_before) subject_->interrupt();
    subject_->on_backjump = [&, backjumps = std::uint64_t{0}](std::uint64_t work) mutable {
      const bool due = backjumps++ == call.after;
      if (due && call.stop == Call::Stop::interrupt_during) subject_->interrupt();
      if (work > work_ || (due && call.stop == Call::Stop::exception)) throw Abandoned();
    };
    try {
      const Result result = subject_->check(call.formulas);
      return {result, subject_->reason_unknown()};
    } catch (const Abandoned&) {
      return {Result::unknown, Reason::none};
    }
  }

  void judge(const Call& call, Result result) {
    if (call.stop == Call::Stop::interrupt_before && result != Result::unknown) throw Fault("an interrupt was lost");
    if (result != Result::sat && result != Result::unsat) return;
    if (referee_) check_certificate(result);
    std::vector<Formula> formulas = assertions_;
    const std::vector<Formula> used = result == Result::sat ? call.formulas : subject_->unsat_core();
    for (const Formula f : used) {
      const auto is_it = [&](Formula other) { return same(f, other); };
      if (std::none_of(call.formulas.begin(), call.formulas.end(), is_it)) throw Fault("the core has a stranger");
      formulas.push_back(f);
    }
    if (result == Result::sat && session_.has_theories) add_values(formulas);
    if ((result == Result::sat && !session_.has_theories && confirm_model(formulas) && !session_.always_refereed) ||
        !referee_)
      return;
    if (referee_(formulas, strict(), result) == (result == Result::sat ? Result::unsat : Result::sat)) {
      throw Fault("wrong answer " + std::string(to_string(result)));
    }
  }

  void add_values(std::vector<Formula>& formulas) {
    walk(session_.context->all_of(formulas), [&](Expression e) {
      if (e.kind() != Kind::real || detail::Builder::has_bound_variable(e)) return;
      if (const Interval value = subject_->value(e.as_term()); value.is_point())
        formulas.push_back(e.as_term() == value.lower.value);
    });
  }

  void check_certificate(Result result) {
    const std::string line = subject_->verdict();
    const std::string answer(to_string(result));
    if (line != "valid: " + answer && !line.starts_with("incomplete: " + answer))
      throw Fault("the certificate is " + line);
    verdicts_.push_back(line.substr(0, line.find(':')));
  }

  /// Whether the model is rational, does without unspecified values, and holds by the oracle.
  bool confirm_model(const std::vector<Formula>& formulas) {
    const Formula all = session_.context->all_of(formulas);
    Sample sample;
    bool rational = true;
    walk(all, [&](Expression e) {
      if (e.kind() == Kind::boolean) sample.values.emplace(e, subject_->value(e.as_formula()) ? 1 : 0);
      if (e.kind() != Kind::real) return;
      const Interval value = subject_->value(e.as_term());
      rational = rational && value.is_point();
      sample.values.emplace(e, value.lower.value);
    });
    if (!rational) return false;
    Oracle oracle(sample, 256);
    if (strict() && oracle.truth(defined(all)) == false) throw Fault("the model leaves a domain");
    for (const Formula f : formulas) {
      if (surely_defined(f, oracle) && oracle.truth(f) == false) throw Fault("the model is false");
    }
    return surely_defined(all, oracle) && oracle.truth(all) == true;
  }

  const Session& session_;
  std::uint64_t work_;
  Referee referee_;
  std::unique_ptr<Subject> subject_;
  std::vector<Formula> assertions_;
  std::vector<std::size_t> scopes_;
  std::vector<std::pair<Result, Reason>> answers_;
  std::vector<std::string> verdicts_;
};

}  // namespace generators
