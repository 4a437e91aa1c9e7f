// Collects the values of a candidate, and makes it a model if it passes the check against the user's own assertions.
#pragma once

#include "ksmt/model/exact_model.hpp"
#include "ksmt/model/witness.hpp"
#include "ksmt/system/conjunction.hpp"

namespace ksmt::detail {

/// Serves one candidate. After a check has returned a model, the builder is spent.
class ModelBuilder {
 public:
  using Preference = std::function<std::optional<bool>(Formula atom)>;

  ModelBuilder(Context& context, Effort& effort) : context_(context), reals_(std::make_shared<Reals>(effort)) {}

  /// A later value replaces an earlier one.
  void set(Formula variable, bool value) { values_.push_back({variable, Real(value ? 1 : 0)}); }

  /// The term is a variable, or an application: that gets the value only if its arguments are outside its domain.
  [[gnu::cold]] void set(Term term, Rational value) {
    reals_->effort().spend(2);
    if (term.kind() == Kind::real) {
      values_.push_back({term, std::move(value)});
    } else {
      unspecified_.emplace_back(term, std::move(value));
    }
  }

  /// The variable takes the value of a term or a formula, under all that is set and all earlier definitions.
  void define(Expression variable, Expression value) { definitions_.emplace_back(variable, value); }

  /// Takes the values of all the system's variables, defined ones included, from a witness for each component.
  [[gnu::cold]] void adopt(const Conjunction& system, std::span<const Witness> components) {
    reals_->effort().spend(100);
    Valuation scratch(reals_);
    for (const Witness& witness : components) {
      Images images = witness.reals ? reals_->absorb(*witness.reals) : Images();
      for (const auto& [variable, x] : witness.values) {
        scratch.set(variable, x.is_rational() ? x : Real(transform(reals_->context(), x.term, images).as_term()));
      }
    }
    for (auto d = system.definitions().rbegin(); d != system.definitions().rend(); ++d) {
      const std::optional<Real> value = scratch(d->value);
      undefined_ = undefined_ || !value;
      scratch.set(d->variable, value.value_or(Real()));
    }
    const TermMap<Term>& origins = system.workspace().origins;
    for (std::size_t i = 0; i < origins.size(); ++i) {
      const Term variable = origins.key(i).as_term();
      if (!scratch.knows(variable)) continue;
      if (origins.value(i).kind() == Kind::real) {
        values_.push_back(
            {origins.value(i), variable.is_integer() ? reals_->simplified(*scratch(variable)) : *scratch(variable)});
      } else {
        adopted_.emplace_back(origins.value(i), *scratch(variable));
      }
    }
  }

  /// The witnesses were found for one branch of an `ite`, or one side of a domain's border: they prove nothing unless
  /// the model takes the same.
  void require(Formula condition, bool truth) { required_.emplace_back(condition, truth); }

  /// The adopted witnesses prove that the atom has this truth value. Only what equal sides would give is kept, since
  /// enclosures show all the rest.
  void vouch(Formula atom, bool truth) {
    if (truth == holds(relation_of(atom), 0)) vouched_.insert(atom);
  }

  /// A model in which every assertion is proved true.
  std::optional<Model> verify(std::span<const Formula> assertions) { return check(assertions, {}); }

  /// Like `verify`, but a non-linear atom whose sides are proved to be within delta counts as preferred; without a
  /// preference, as it is, or as for equal sides if that is not plain.
  [[gnu::cold]] std::optional<Model> verify_within(std::span<const Formula> assertions, const Rational& delta,
                                                   const Preference& preferred) {
    return check(assertions, [&](Formula atom, const Real& gap) -> std::optional<bool> {
      if (&atom.context() != &context_ || atom.is_linear()) return std::nullopt;
      const auto exceeds = [&](int side) {
        if (gap.is_rational()) return side * gap.rational > delta;
        return reals_->sign(side * gap.term - delta, quick_bits).value_or(1) > 0;
      };
      if (exceeds(1) || exceeds(-1)) return std::nullopt;
      if (const std::optional<bool> wish = preferred ? preferred(atom) : std::nullopt) return wish;
      const int side = gap.is_rational() ? gap.rational.sign() : reals_->sign(gap.term, quick_bits).value_or(0);
      return holds(relation_of(atom), side);
    });
  }

  /// Whether the last check found nothing false, and failed only at the precision cap.
  [[nodiscard]] bool undecided() const { return undecided_; }

  /// Pairs of applications that were to get different unspecified values, and turned out to have equal arguments.
  [[nodiscard]] const std::vector<std::pair<Term, Term>>& collisions() const { return collisions_; }

 private:
  /// A first pass at this precision finds most false assertions before an undecided one has used up the cap.
  static constexpr int quick_bits = 512;

  [[gnu::cold]] std::optional<Model> check(std::span<const Formula> assertions, const Valuation::Judge& relaxed) {
    Valuation valuation(reals_, quick_bits);
    for (std::size_t i = 0; i < values_.size(); ++i) {
      reals_->effort().spend(4);
      valuation.set(values_[i].first, values_[i].second);
    }
    if (!follow_definitions(valuation) || !are_whole_where_needed(valuation)) return std::nullopt;
    const bool proved = fill_table(valuation) && !undefined_ && vouched_.size() > 0 && is_in_the_proved_case(valuation);
    if (proved || relaxed) {
      valuation.set_judge([&](Formula atom, const Real& gap) -> std::optional<bool> {
        if (const std::optional<bool> verdict = relaxed ? relaxed(atom, gap) : std::nullopt) return verdict;
        const std::optional<bool> verdict = proved ? by_witness(atom, gap) : std::nullopt;
        if (verdict && atom.kind() == Kind::equal) reals_->add_zero(gap.term);
        return verdict;
      });
    }
    std::optional<bool> verdict = all_hold(valuation, assertions);
    valuation.lift_cap();
    if (!verdict) verdict = all_hold(valuation, assertions);
    undecided_ = !verdict;
    if (verdict != true) return std::nullopt;
    valuation.set_judge({});
    reals_->release_effort();
    return Model(std::make_shared<ExactModel>(context_, std::move(valuation), assertions));
  }

  /// What was evaluated on the way is dropped, since it may have taken a later variable for zero.
  [[gnu::cold]] bool follow_definitions(Valuation& valuation) {
    for (const auto& [variable, value] : definitions_) {
      const std::optional<bool> truth = value.is_term() ? true : valuation(value.as_formula());
      const std::optional<Real> found = value.is_term() ? valuation(value.as_term()) : Real(truth == true ? 1 : 0);
      if (!truth || !found) return false;
      valuation.set(variable, *found);
      values_.push_back({variable, *found});
    }
    if (!definitions_.empty()) valuation.forget();
    return true;
  }

  [[nodiscard]] bool are_whole_where_needed(Valuation& valuation) const {
    const auto is_whole = [](const Real& x) { return x.is_rational() && x.rational.is_integer(); };
    for (std::size_t i = 0; i < values_.size(); ++i) {
      if (values_[i].first.is_integer() && !is_whole(*valuation(values_[i].first.as_term()))) return false;
    }
    const auto is_fit = [&](const auto& entry) { return !entry.first.is_integer() || is_whole(entry.second); };
    return std::all_of(unspecified_.begin(), unspecified_.end(), is_fit) &&
           std::all_of(adopted_.begin(), adopted_.end(), is_fit);
  }

  [[gnu::cold]] static std::optional<bool> all_hold(Valuation& valuation, std::span<const Formula> assertions) {
    std::optional<bool> all = true;
    for (const Formula assertion : assertions) {
      const std::optional<bool> truth = valuation(assertion);
      if (truth == false) return false;
      if (!truth) all.reset();
    }
    return all;
  }

  /// Enters the unspecified values, inner ones first. Returns whether those of the witnesses all stand.
  [[gnu::cold]] bool fill_table(Valuation& valuation) {
    if (unspecified_.empty() && adopted_.empty()) return true;
    std::vector<Term> applications;
    TermMap<Real> wanted;
    for (const auto* entries : {&unspecified_, &adopted_}) {
      for (const auto& [application, value] : *entries) {
        if (!wanted.contains(application)) applications.push_back(application.as_term());
        wanted[application] = value;
      }
    }
    sort_inner_first(applications);
    for (const Term application : applications) {
      const Term owner = valuation.specify(application, wanted.at(application));
      if (!owner.is_null() && valuation.compare(wanted.at(owner), wanted.at(application)) != 0) {
        collisions_.emplace_back(owner, application);
      }
    }
    valuation.forget();
    return std::all_of(adopted_.begin(), adopted_.end(), [&](const auto& entry) {
      const std::optional<Real> value = valuation(entry.first.as_term());
      return value && valuation.compare(*value, entry.second) == 0;
    });
  }

  /// These are normal forms, and the terms within them are not: so one may rest on an entry that is younger than
  /// itself. But normal forms nest applications no deeper.
  [[gnu::cold]] void sort_inner_first(std::vector<Term>& applications) {
    TermMap<std::size_t> depths;
    const auto depth = [&](Expression e) { return e.is_total() ? 0 : depths.at(e); };
    for (const Term application : applications) {
      post_order(
          application, [&](Expression e) { return e.is_total() || depths.contains(e); },
          [&](Expression e) {
            std::size_t below = 0;
            for (const Expression child : e.children()) below = std::max(below, depth(child));
            depths.emplace(e, below + (e.kind() == Kind::application && !e.symbol().is_total() ? 1 : 0));
          });
    }
    std::sort(applications.begin(), applications.end(),
              [&](Term a, Term b) { return std::pair(depth(a), a.id()) < std::pair(depth(b), b.id()); });
  }

  /// Whether every required condition has its truth value. The witnesses may vouch for atoms within a condition: by
  /// induction, the innermost condition that failed would be judged rightly, and be noticed.
  [[gnu::cold]] bool is_in_the_proved_case(Valuation& valuation) {
    if (required_.empty()) return true;
    valuation.set_judge([&](Formula atom, const Real& gap) { return by_witness(atom, gap); });
    const bool all = std::all_of(required_.begin(), required_.end(),
                                 [&](const auto& entry) { return valuation(entry.first) == entry.second; });
    valuation.set_judge({});
    valuation.forget();
    return all;
  }

  /// The truth value of an atom that the witnesses prove, unless an enclosure of its gap can still have a say.
  std::optional<bool> by_witness(Formula atom, const Real& gap) {
    if (gap.is_rational() || !vouched_.contains(atom) || reals_->plain_sign(gap.term)) return std::nullopt;
    if (!reals_->enclose(gap.term, Reals::first_bits).contains(0)) return std::nullopt;
    return holds(relation_of(atom), 0);
  }

  Context& context_;
  std::shared_ptr<Reals> reals_;
  Table<std::pair<Expression, Real>, 16> values_;
  Substitution definitions_;
  std::vector<std::pair<Expression, Real>> unspecified_;
  std::vector<std::pair<Expression, Real>> adopted_;  // unspecified values on which witnesses rest
  std::vector<std::pair<Formula, bool>> required_;
  std::vector<std::pair<Term, Term>> collisions_;
  TermSet vouched_;
  bool undefined_ = false;  // a definition could not be evaluated
  bool undecided_ = false;
};

}  // namespace ksmt::detail
