// The definitions for certificate.hpp.
#pragma once

#include "ksmt/smtlib/certificate.hpp"

#include "ksmt/proof/refutation.hpp"
#include "ksmt/proof/solution.hpp"
#include "ksmt/smtlib/script_writer.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::observe {

class Certificate::Writer {
 public:
  explicit Writer(checker::Functions functions = {}) : functions_(std::move(functions)) {}

  void write_script(std::ostream& out) const { smtlib::write(out, last().script); }

  [[gnu::cold]] void write(std::ostream& out) {
    detail::script::ScriptWriter script(last().script);
    detail::proof::Translation translate(script.standard().context());
    translate.setting.strict_domains = last().script.strict_domains && last().script.delta;
    detail::Budget budget;
    detail::Normaliser normaliser(*last().context, budget);
    for_each_term([&](Expression e) {
      if (e.kind() == Kind::forall || detail::is_uninterpreted(e))
        return translate.identify(e, translate(script.standard().restated(e)));
      const Expression x =
          e.kind() == Kind::application || detail::is_variable(e) ? script.standard().restated(e) : Expression();
      if (x.is_null() || !detail::is_variable(x)) return;
      translate.identify(e, x);
      if (!translate.setting.names.contains(x)) translate.sources.push_back(e);
      translate.setting.names.emplace(x, script.name(x));
      if (detail::is_variable(e)) return;
      translate.roots.insert(x);
      const detail::Polynomial p = normaliser(e.as_term());
      if (p.size() == 1 && !p.is_number()) translate.identify(p.summands()[0].monomial, x.as_term() / p.leading());
    });
    for (const Formula f : formulas())
      translate.statements.push_back({f, translate(script.standard()(f).as_formula())});
    for (const Expression f : script.standard().definitions())
      translate.definitions.push_back(translate(f.as_formula()));
    const auto scripted = [&](Formula f) { return script.standard().restated(f).as_formula(); };
    write_steps(out << detail::certificate_heading, 1, translate, scripted);
  }

  [[gnu::cold]] void write_part(std::ostream& out, const detail::ScriptedCheck& check) {
    Context context;
    detail::proof::Translation translate(context);
    translate.setting.strict_domains = last().script.strict_domains;
    for (const auto& [x, name] : check.variables) translate.setting.names.emplace(translate(x), std::string(name));
    for_each_term([&](Expression e) {
      if (detail::is_variable(e)) translate.sources.push_back(e);
    });
    // Under strict domains, later objectives add assumptions that the script does not make.
    const bool are_all_scripted = check.objectives < 2 || !last().script.strict_domains;
    for (const Formula f : are_all_scripted ? formulas() : last().script.assertions)
      translate.statements.push_back({f, translate(f)});
    if (check.objectives > 1 && last().answer.result == Result::sat)
      return void(out << "(check " << check.number << " sat)\n(trust objectives)\n");
    write_steps(out, check.number, translate, [](Formula f) { return f; });
  }

  /// Null unless it has heard the search from its start.
  detail::proof::SearchLog* log() { return log_ ? &*log_ : nullptr; }

  void on_reset() { log_.emplace(); }
  void on_check() { last_.reset(); }

  [[gnu::cold]] void on_answer(const Search& search, Result result) {
    const detail::Shared& shared = internals_of(search);
    const detail::Query& query = *shared.query;
    const detail::Answer& answer = *shared.answer;
    smtlib::Script script{{},
                          query.formulas(),
                          {query.assumptions.begin(), query.assumptions.end()},
                          query.options.strict_domains,
                          query.options.delta};
    script.assertions.resize(query.permanent.size() + query.scoped.size());
    for (const Formula f : shared.assertions) {  // t <= t says that the objective t is defined
      if (script.strict_domains && f.kind() == Kind::less_equal && same(f.child(0), f.child(1)) && !f.is_total())
        script.assertions.push_back(f);
    }
    if (answer.objective) script.objectives.push_back(*answer.objective);
    if (log_ && shared.answered_by.empty() && (result == Result::unsat || answer.objective))
      log_->catch_up(search, query.permanent);
    last_ = Check{&search.context(),  std::move(script),   answer, query.options.timeout, shared.budget.interrupt(),
                  shared.answered_by, shared.justification};
  }

 private:
  struct Check {
    Context* context;
    smtlib::Script script;
    detail::Answer answer;
    std::optional<std::chrono::duration<double>> timeout;
    const std::atomic<bool>* interrupt;
    std::string_view answered_by;  // a method on the assertions
    Justification why;
  };

  [[nodiscard]] const Check& last() const {
    if (!last_) throw Error("Certificate: no check has been recorded to its end");
    return *last_;
  }

  [[nodiscard]] std::vector<Formula> formulas() const {
    std::vector<Formula> all = last().script.assertions;
    all.insert(all.end(), last().script.assumptions.begin(), last().script.assumptions.end());
    return all;
  }

  void for_each_term(const std::function<void(Expression)>& visit) const {
    const std::vector<Formula> all = formulas();
    std::vector<Expression> roots(all.begin(), all.end());
    for (const Objective& objective : last().script.objectives) roots.push_back(objective.term);
    detail::script::Standardiser::for_each_under(roots, [&](Expression e) {
      if (!detail::Builder::has_bound_variable(e)) visit(e);
    });
  }

  [[gnu::cold]] void write_steps(std::ostream& out, std::size_t number, detail::proof::Translation& translate,
                                 const std::function<Formula(Formula)>& scripted) {
    const detail::DefaultFloatingPoint floating_point;
    const detail::Answer& answer = last().answer;
    const bool has_bounds = answer.result == Result::sat && answer.objective && answer.bounds.bounded();
    out << "(check " << number << ' ' << (answer.result == Result::delta_sat ? Result::unknown : answer.result);
    if (has_bounds) out << ' ' << answer.bounds.lower.value << ' ' << answer.bounds.upper.value;
    out << ")\n";
    if (answer.result == Result::sat && answer.objective && !has_bounds) return void(out << "(trust unbounded)\n");

    translate.instances = answer.instances;
    detail::Budget budget;
    budget.arm(detail::Budget::deadline_after(last().timeout), last().interrupt);
    const auto write = [&](Result claim, Formula bound) {
      if (!bound.is_null()) translate.statements.push_back({bound, translate(scripted(bound))});
      translate.setting.assertions = translate.definitions;
      for (const auto& statement : translate.statements) translate.setting.assertions.push_back(statement.scripted);
      if (claim == Result::sat)
        detail::proof::write_solution(out, translate, *answer.model, !last().answered_by.empty(), functions_, budget);
      const bool is_strict = last().script.strict_domains;
      if (claim == Result::unsat && last().answered_by.empty()) {
        detail::proof::write_refutation(out, translate, log_ ? &*log_ : nullptr, is_strict, functions_, budget);
      } else if (claim == Result::unsat) {
        detail::proof::write_refutation(out, translate, last().answered_by, last().why, is_strict, functions_, budget);
      }
      if (!bound.is_null()) translate.statements.pop_back();
    };
    if (!has_bounds) return write(answer.result, {});
    const int direction = detail::direction_of(*answer.objective);
    write(Result::sat, direction * answer.objective->term <= (direction * answer.bounds).upper.value);
    write(Result::unsat, direction * answer.objective->term < (direction * answer.bounds).lower.value);
  }

  checker::Functions functions_;
  std::optional<detail::proof::SearchLog> log_;
  std::optional<Check> last_;
};

KSMT_INLINE Certificate::Certificate(bool enabled) : enabled_(enabled), writer_(std::make_unique<Writer>()) {}
KSMT_INLINE Certificate::Certificate(checker::Functions functions)
    : writer_(std::make_unique<Writer>(std::move(functions))) {}
KSMT_INLINE Certificate::Certificate(Certificate&&) noexcept = default;
KSMT_INLINE Certificate& Certificate::operator=(Certificate&&) noexcept = default;
KSMT_INLINE Certificate::~Certificate() = default;

KSMT_INLINE Certificate::Writer& Certificate::writer() const {
  if (!writer_) throw Error("a Certificate was used after it was moved from");
  return *writer_;
}

KSMT_INLINE void Certificate::write_script(std::ostream& out) const { writer().write_script(out); }
KSMT_INLINE void Certificate::write(std::ostream& out) { writer().write(out); }
KSMT_INLINE void Certificate::write_part(std::ostream& out, const detail::ScriptedCheck& check) {
  writer().write_part(out, check);
}

KSMT_INLINE void Certificate::on_reset(const Search& /*search*/) { writer().on_reset(); }
KSMT_INLINE void Certificate::on_check(const Search& /*search*/) { writer().on_check(); }
KSMT_INLINE void Certificate::on_answer(const Search& search, Result result) { writer().on_answer(search, result); }

KSMT_INLINE void Certificate::on_input(const Search& search, const Clause& clause) {
  if (auto* log = writer().log()) log->add_input(search, clause);
}

KSMT_INLINE void Certificate::on_fact(const Search& /*search*/, Formula fact) {
  if (auto* log = writer().log()) log->add_fact(fact);
}

KSMT_INLINE void Certificate::on_combination(const Search& search, const Combination& step) {
  if (auto* log = writer().log()) log->add_combination(search, step);
}

KSMT_INLINE void Certificate::on_resolvent(const Search& search, const Clause& clause) {
  if (auto* log = writer().log()) log->add_resolvent(search, clause);
}

KSMT_INLINE void Certificate::on_lemma(const Search& search, const Clause& lemma) {
  if (auto* log = writer().log()) log->add_lemma(search, lemma);
}

}  // namespace ksmt::observe
