// The methods at work on one system, or on the whole search, and what their steps come to.
#pragma once

#include "ksmt/model/point_prover.hpp"
#include "ksmt/solver/call_method.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/system/component.hpp"

namespace ksmt::detail {

class Job {
 public:
  /// One method's part in the job.
  struct Worker {
    std::unique_ptr<AnyMethod> method;
    std::unique_ptr<PointProver> prover;  ///< of the points that it offers
    bool has_given_up = false;
    double allowance = 0;  ///< the work that it is owed; negative after an overshoot
  };

  /// For the methods on the whole search.
  Job(const Search& search, std::size_t methods) : workers(methods), search_(search) {}

  Job(const Search& search, std::size_t methods, const std::vector<Literal>& literals, std::uint64_t seed)
      : Job(search, methods) {
    component_.emplace(search.atoms(), internals_of(search).separator.circuit(), literals);
    hints_.seed = seed;
  }

  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { workers.clear(); }  // they refer to the systems

  [[nodiscard]] bool has_system() const { return component_.has_value(); }
  [[nodiscard]] bool is_prepared() const { return is_prepared_ || !has_system(); }
  [[nodiscard]] bool is_decided() const { return refutation || witness; }
  Component& component() { return *component_; }

  /// Builds the system. Presolve may decide it, and one that is too large to build is given up.
  void prepare() {
    const Conjunction* const conjunction = component_->conjunction();
    if (conjunction == nullptr) {
      for (Worker& worker : workers) worker.has_given_up = true;
    } else if (!(refutation = conjunction->contradiction())) {
      if (component_->unsolved() != nullptr) hints_.original = &original_.emplace(*component_->unsolved(), plain_);
      system_.emplace(*conjunction, hints_);
      take_hint();
      if (system_->variables().empty()) {
        PointProver prover(*system_, conjunction->workspace());
        prover.begin({}, {}, std::make_shared<Reals>(search_.effort()));
        witness = prover.step(0);
      }
    }
    is_prepared_ = true;
  }

  /// Takes the values of the trail, if it has them all.
  void follow_search() {
    if (!system_) return;
    const std::vector<Term>& variables = system_->variables();
    std::vector<Rational> point;
    for (const auto& [term, x] : component_->variables()) {
      if (point.size() == variables.size() || !same(term, variables[point.size()])) continue;
      if (!search_.has_value(x)) return;
      point.push_back(search_.value(x));
    }
    search_.effort().spend(2 * point.size());
    hints_.search_point = std::move(point);
  }

  /// One call of the method, or one step in the proof of its last point. What a stop cuts short starts afresh.
  void advance(Worker& worker, const MethodType& type) {
    try {
      if (worker.prover && !worker.prover->finished()) {
        witness = worker.prover->step(work);
      } else {
        Step step = call_method(worker.method, type, system_ ? &*system_ : nullptr, search_);
        search_.effort().spend(0);  // in case the method has swallowed a stop
        act_on(content_of(step), worker, type.name);
      }
    } catch (const Stopped&) {
      worker = {};
      throw;
    }
  }

  std::vector<Worker> workers;         ///< by method
  std::optional<Premises> refutation;  ///< indices of literals
  std::string_view refuted_by = "presolve";
  Justification justification = Justification::automatic();  ///< in the user's terms
  std::optional<Witness> witness;
  std::optional<Proposal> proposal;
  Lemmas lemmas;
  std::uint64_t work = 0;
  std::uint64_t clock = 0;  ///< the work of the search that it has had its part of

 private:
  /// While an objective is being improved, the best solution so far is where to look first.
  void take_hint() {
    const Query* const query = internals_of(search_).query;
    for (std::size_t k = 0; query != nullptr && query->hint != nullptr && k < system_->variables().size(); ++k) {
      const Term x = system_->origin(system_->variables()[k]);
      const double value = x.kind() == Kind::real ? (*query->hint)[x].to_double() : 0;
      hints_.best_point.push_back(std::isfinite(value) ? value : 0);
    }
  }

  void act_on(StepContent& step, Worker& worker, std::string_view name) {
    if (std::holds_alternative<Going>(step)) return;
    if (std::holds_alternative<GaveUp>(step)) {
      worker = {.method = nullptr, .prover = nullptr, .has_given_up = true};
    } else if (auto* learnt = std::get_if<Lemmas>(&step); learnt != nullptr && !has_system()) {
      lemmas = std::move(*learnt);
      for (Clause& lemma : lemmas) lemma.scheme = name;
    } else if (learnt != nullptr || std::holds_alternative<Proposal>(step) == has_system()) {
      throw RuleError(complaint(name, has_system() ? "has a system, and so offers points with Step::near"
                                                   : "has no system, and so can only propose values and give lemmas"));
    } else if (!has_system()) {
      proposal = std::move(std::get<Proposal>(step));
    } else if (const auto* used = std::get_if<Refuted>(&step)) {
      justification = in_users_terms(used->justification);
      refutation = premises_of(*used, name);
    } else {
      begin_proof(step, worker, name);
    }
  }

  Justification in_users_terms(const Justification& why) {
    if (why.rule() <= Justification::Rule::automatic) return why;
    const TermMap<Term>& origins = component_->conjunction()->workspace().origins;
    Images images;
    for (std::size_t i = 0; i < origins.size(); ++i) images.emplace(origins.key(i), origins.value(i));
    return mapped(why, [&](Expression e) { return transform(search_.context(), e, images); });
  }

  Premises premises_of(const Refuted& used, std::string_view name) {
    const Conjunction& solved = *component_->conjunction();
    Premises positions;
    Premises original_positions;
    for (const std::size_t k : used.indices) {
      if (k >= solved.constraints().size())
        throw RuleError(complaint(name, "names a constraint that the system lacks"));
      positions.push_back(static_cast<std::uint32_t>(k));
    }
    for (const auto& [term, relation] : used.constraints) {
      const auto is_in = [&, term = term, relation = relation](const Conjunction* conjunction, Premises& found) {
        const std::size_t* k = conjunction != nullptr ? conjunction->find(term) : nullptr;
        if (k == nullptr || conjunction->constraints()[*k].relation != relation) return false;
        found.push_back(static_cast<std::uint32_t>(*k));
        return true;
      };
      if (!is_in(component_->unsolved(), original_positions) && !is_in(&solved, positions)) {
        throw RuleError(complaint(name, "names a constraint that the system lacks"));
      }
    }
    if (positions.empty() && original_positions.empty()) {
      positions.resize(solved.constraints().size());
      std::iota(positions.begin(), positions.end(), 0);
    }
    const Premises premises = solved.premises_of(positions);
    return original_positions.empty() ? premises
                                      : join(premises, component_->unsolved()->premises_of(original_positions));
  }

  void begin_proof(const StepContent& step, Worker& worker, std::string_view name) {
    const auto reals = std::make_shared<Reals>(search_.effort());
    PartialPoint exact;
    if (const auto* rationals = std::get_if<std::vector<Rational>>(&step))
      exact.assign(rationals->begin(), rationals->end());
    if (const auto* terms = std::get_if<std::vector<Term>>(&step)) {
      Valuation valuation(reals);
      for (const Term t : *terms) {
        if (t.is_null() || !variables_of(t).empty())
          throw RuleError(complaint(name, "offers a term that is not closed"));
        exact.emplace_back(valuation(t).value_or(Real()));
      }
    }
    const auto* doubles = std::get_if<std::vector<double>>(&step);
    std::vector<double> point = doubles != nullptr ? *doubles : std::vector<double>();
    for (const std::optional<Real>& x : exact) {
      const double near = reals->to_double(*x);
      point.push_back(std::isnan(near) ? 0 : std::clamp(near, -1e300, 1e300));
    }
    if (const std::size_t wanted = system_->variables().size(); point.size() != wanted) {
      throw RuleError(complaint(name, "offers a point with " + std::to_string(point.size()) +
                                          " coordinate(s), but the system has " + std::to_string(wanted) +
                                          " variable(s)"));
    }
    if (!std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); })) {
      throw RuleError(complaint(name, "offers a point with a coordinate that is NaN or infinite"));
    }
    if (!worker.prover) worker.prover = std::make_unique<PointProver>(*system_, component_->conjunction()->workspace());
    const double violation = std::max(worker.prover->begin(point, std::move(exact), reals), LeastSquares::near_enough);
    if (violation > least_violation_) return;
    least_violation_ = violation;
    hints_.best_point = std::move(point);
  }

  const Search& search_;
  std::optional<Component> component_;
  MethodHints hints_;
  MethodHints plain_;  // of the original system
  std::optional<System> original_;
  std::optional<System> system_;
  bool is_prepared_ = false;
  double least_violation_ = infinity;
};

}  // namespace ksmt::detail
