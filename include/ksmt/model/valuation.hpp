// Evaluates terms and formulas exactly, given exact values for their variables.
#pragma once

#include <map>
#include "ksmt/model/angle.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt::detail {

/// How the left side of an atom compares with the right.
inline Relation relation_of(Formula atom) {
  if (atom.kind() == Kind::equal) return Relation::equal;
  return atom.kind() == Kind::less ? Relation::less : Relation::less_equal;
}

/// Remembers what it has evaluated. Variables without a value are 0 or false, and so is a function outside its
/// domain unless the table says otherwise. An empty result means that the precision cap was reached.
class Valuation {
 public:
  /// May overrule the comparison of an atom's two sides, or leave it to the exact one.
  using Judge = std::function<std::optional<bool>(Formula atom, const Real& difference)>;

  explicit Valuation(std::shared_ptr<Reals> reals, int most_bits = limits::precision)
      : reals_(std::move(reals)), most_bits_(most_bits) {}

  [[nodiscard]] const std::shared_ptr<Reals>& reals() const { return reals_; }

  /// Before anything above it is evaluated. Truth values are 0 and 1.
  void set(Expression variable, Real value) {
    note_element(variable, value);
    known_[variable] = std::move(value);
  }

  [[nodiscard]] bool knows(Expression e) const { return known_.contains(e); }

  void set_judge(Judge judge) { judge_ = std::move(judge); }

  /// Makes `value` that of the function at these arguments, if they are outside its domain and have none yet.
  /// What was evaluated before may have used the default: call `forget` after the last entry. Returns the earlier
  /// application whose entry this one shares, or a null handle.
  [[gnu::cold]] Term specify(Term application, const Real& value) {
    for (const Expression child : application.children()) {
      if (!evaluate(child)) return {};
    }
    proposal_ = value;
    apply(application);
    proposal_.reset();
    known_[application] = apply(application);
    const Term* owner = outside_.find(application);
    return owner == nullptr || same(*owner, application) ? Term() : *owner;
  }

  /// Drops all but the variables and the table.
  void forget() {
    known_.erase_if([](Expression e, const Result& /*value*/) { return e.size() > 0 && e.kind() != Kind::forall; });
    outside_ = {};
  }

  /// Drops the truth value of a quantified formula, and all that may rest on it.
  void forget(Formula quantified) {
    known_.erase_if([&](Expression e, const Result& /*value*/) {
      return Builder::has_quantifier(e) && (e.kind() != Kind::forall || same(e, quantified));
    });
  }

  /// Drops what was left undecided, and goes on with the full precision.
  void lift_cap() {
    known_.erase_if([](Expression /*e*/, const Result& value) { return !value; });
    most_bits_ = limits::precision;
  }

  const std::optional<Real>& operator()(Term term) { return evaluate(term); }
  std::optional<bool> operator()(Formula formula) { return truth_of(evaluate(formula)); }

  std::optional<int> sign(const Real& x) {
    return x.is_rational() ? x.rational.sign() : reals_->sign(x.term, most_bits_);
  }
  std::optional<int> compare(const Real& a, const Real& b) { return sign(difference(a, b)); }

  /// Whether every function below these is applied inside its domain. Of an `ite`, only the branch taken counts.
  [[gnu::cold]] bool is_defined(std::span<const Formula> roots) {
    std::vector<Expression> open(roots.begin(), roots.end());
    TermSet seen;
    while (!open.empty()) {
      const Expression e = open.back();
      open.pop_back();
      if (e.is_total() || e.kind() == Kind::forall || !seen.insert(e)) continue;
      if (e.kind() == Kind::ite || e.kind() == Kind::branch) {
        const std::optional<bool> condition = (*this)(e.formula(0));
        if (condition != true) open.push_back(e.child(2));
        if (condition != false) open.push_back(e.child(1));
        open.push_back(e.child(0));
        continue;
      }
      if (e.kind() == Kind::application && !is_uninterpreted(e) && (!evaluate(e) || outside_.contains(e))) return false;
      for (const Expression child : e.children()) open.push_back(child);
    }
    return true;
  }

  /// The applications for which a value other than the default was specified.
  [[nodiscard, gnu::cold]] std::vector<Term> specified() const {
    std::vector<Term> owners;
    for (std::size_t i = 0; i < table_.size(); ++i) {
      const auto& [value, owner] = table_.value(i);
      if (!is_uninterpreted(owner) && (!value.is_rational() || !value.rational.is_zero())) owners.push_back(owner);
    }
    return owners;
  }

  /// The arguments and then the value of each entry of a function.
  [[nodiscard, gnu::cold]] std::vector<std::vector<Real>> entries_of(const Symbol& f) const {
    std::vector<std::vector<Real>> rows;
    for (std::size_t i = 0; i < table_.size(); ++i) {
      if (!same_function(table_.key(i).symbol(), f)) continue;
      rows.emplace_back();
      for (const Expression argument : table_.key(i).children()) rows.back().emplace_back(argument.as_term());
      rows.back().push_back(table_.value(i).value);
    }
    return rows;
  }

  /// An uninterpreted function has the value of its last entry wherever it has none.
  [[nodiscard]] Real default_of(const Symbol& f) const {
    const auto last = defaults_.find(identity_of(f));
    return last != defaults_.end() ? last->second : default_of(f.result());
  }

  /// A declared sort has the values that variables and tables were given, and so it is closed under all functions. The
  /// first stands in where nothing was given.
  [[nodiscard]] std::vector<Real> elements(const Sort& sort) const {
    const auto known = elements_.find(sort.name());
    if (known == elements_.end()) return {Real()};
    std::vector<Real> all;
    for (std::size_t i = 0; i < known->second.size(); ++i) all.emplace_back(known->second[i].as_term());
    return all;
  }

  /// Whether the application is outside its domain.
  bool is_outside(Expression e) {
    return e.kind() == Kind::application && !is_uninterpreted(e) && evaluate(e) && outside_.contains(e);
  }

 private:
  using Result = std::optional<Real>;

  struct Entry {
    Real value;
    Term owner;  // the application for which it was specified
  };

  static Result truth(std::optional<bool> value) { return value ? Result(Rational(*value ? 1 : 0)) : std::nullopt; }
  static std::optional<bool> truth_of(const Result& x) {
    return x ? std::optional(!x->rational.is_zero()) : std::nullopt;
  }

  /// Returns the value. Once a default has served, it stays.
  const Real& note_element(Expression e, const Real& value) {
    if (Builder::is_element(e)) elements_[Builder::sort_of(e).name()].insert(reals_->term(value));
    return value;
  }

  [[nodiscard]] Real default_of(const Sort& sort) const {
    const auto known = sort.is_declared() ? elements_.find(sort.name()) : elements_.end();
    return known != elements_.end() ? Real(known->second[0].as_term()) : Real();
  }

  /// Children are evaluated only as far as they matter, so that a wrong candidate fails at its first false conjunct.
  [[gnu::cold]] const Result& evaluate(Expression root) {
    if (const Result* found = known_.find(root)) return *found;
    std::vector<std::pair<Expression, std::size_t>> stack;
    stack.reserve(8);
    stack.emplace_back(root, 0);
    while (!stack.empty()) {
      const auto [e, done] = stack.back();
      if (const std::size_t next = next_child(e, done); next < e.size()) {
        stack.back().second = next + 1;
        if (const Expression child = e.child(next); !known_.contains(child)) stack.emplace_back(child, 0);
        continue;
      }
      reals_->effort().spend(8 + 4 * done);
      known_.emplace(e, e.is_term() ? of_term(e.as_term()) : of_formula(e.as_formula(), done));
      stack.pop_back();
    }
    return known_.at(root);
  }

  [[nodiscard]] const Result& operand(Expression e, std::size_t i) const { return known_.at(e.child(i)); }

  /// The child to evaluate after those before `done`, or the size if none is needed.
  [[nodiscard, gnu::cold]] std::size_t next_child(Expression e, std::size_t done) const {
    const Kind kind = e.kind();
    if (done == 0) return kind == Kind::forall ? e.size() : 0;
    if (kind == Kind::conjunction || kind == Kind::disjunction) {
      return truth_of(operand(e, done - 1)) == (kind == Kind::disjunction) ? e.size() : done;
    }
    if (kind != Kind::ite && kind != Kind::branch) return done;
    const std::optional<bool> condition = truth_of(operand(e, 0));
    return done > 1 || !condition ? e.size() : *condition ? 1 : 2;
  }

  [[nodiscard]] Result taken(Expression e) const {
    const std::optional<bool> condition = truth_of(operand(e, 0));
    return condition ? operand(e, *condition ? 1 : 2) : std::nullopt;
  }

  [[gnu::cold]] Result of_formula(Formula f, std::size_t evaluated) {
    if (f.kind() == Kind::forall) return std::nullopt;  // unless it was set
    if (f.size() == 0) return truth(f.kind() == Kind::truth);
    if (f.kind() == Kind::branch) return taken(f);
    const bool junction = f.kind() == Kind::conjunction || f.kind() == Kind::disjunction;
    const Result& last = operand(f, evaluated - 1);
    if (junction && truth_of(last) == (f.kind() == Kind::disjunction)) return last;
    for (std::size_t i = 0; i < evaluated; ++i) {
      if (!operand(f, i)) return std::nullopt;
    }
    if (junction) return last;
    if (f.kind() == Kind::negation) return truth(last->rational.is_zero());
    if (f.kind() == Kind::equivalence) return truth(operand(f, 0)->rational == last->rational);
    const Real gap = difference(*operand(f, 0), *last);
    if (const std::optional<bool> verdict = judge_ ? judge_(f, gap) : std::nullopt) return truth(verdict);
    const std::optional<int> side = sign(gap);
    return side ? truth(holds(relation_of(f), *side)) : std::nullopt;
  }

  [[gnu::cold]] Result of_term(Term t) {
    if (is_constant(t)) return Real(t.value());
    if (t.kind() == Kind::real) return note_element(t, default_of(Builder::sort_of(t)));
    if (t.kind() == Kind::ite) return taken(t);
    if (t.kind() == Kind::application) return apply(t);
    if (t.kind() != Kind::power) return combine(t);
    return operand(t, 0) ? Result(raise(*operand(t, 0), t.child(1).value().to_long().value_or(0))) : std::nullopt;
  }

  Real difference(const Real& a, const Real& b) {
    if (a.is_rational() && b.is_rational()) return a.rational - b.rational;
    return same(a.term, b.term) ? Real() : Real(reals_->term(a) - reals_->term(b));
  }

  /// Whether a result of this length may be computed. Long ones are rationed, lest a deep term fill the memory.
  [[gnu::cold]] bool affords(std::size_t bits) {
    if (bits <= 1024) return true;
    if (bits > std::min(limits::number_bits, long_bits_left_)) return false;
    long_bits_left_ -= bits;
    reals_->effort().spend(bits / 8);
    return true;
  }

  /// A rational as an unknown, on which no builder does exact arithmetic.
  Term sealed(const Rational& q) { return reals_->add(std::make_shared<AlgebraicNumber>(RealRoot(q))); }

  Real raise(const Real& base, long n) {
    if (!base.is_rational()) return n == 0 ? Real(1) : Real(pow(base.term, n));
    if (base.rational.bits() <= 2 || affords(base.rational.bits() * size_of(n))) return pow(base.rational, n);
    return Real(pow(sealed(base.rational), n));
  }

  [[gnu::cold]] Result combine(Term t) {
    const bool sum = t.kind() == Kind::sum;
    Rational number = sum ? 0 : 1;
    std::vector<Term> others;
    bool open = false;
    for (std::size_t i = 0; i < t.size(); ++i) {
      const Result& x = operand(t, i);
      if (!x) {
        open = true;
      } else if (!x->is_rational()) {
        others.push_back(x->term);
      } else if (!affords(number.bits() + x->rational.bits())) {
        others.push_back(sealed(x->rational));
      } else if (sum) {
        number += x->rational;
      } else {
        number *= x->rational;
      }
    }
    if ((!open && others.empty()) || (!sum && number.is_zero())) return Real(std::move(number));
    if (open) return std::nullopt;
    others.push_back(reals_->term(number));
    return Real(sum ? reals_->context().sum(others) : reals_->context().product(others));
  }

  [[gnu::cold]] Result apply(Term t) {
    std::vector<Real> x;
    x.reserve(t.size());
    for (std::size_t i = 0; i < t.size(); ++i) {
      if (!operand(t, i)) return std::nullopt;
      x.push_back(reals_->simplified(*operand(t, i)));
    }
    if (builtin_of(t) == Builtin::divide) return quotient(t, x);
    if (builtin_of(t) != Builtin::pow || !x[1].is_rational()) return apply(t, Builder::shared_symbol(t), x);
    // These powers are other functions by definition, outside their domains too.
    if (x[1].rational == Rational(1, 2)) return apply(t, std::make_shared<const Symbol>(Builtin::sqrt), {x[0]});
    if (x[1].rational.is_integer() && x[1].rational.sign() < 0 && sign(x[0]) == 0) {
      return quotient(t, {Real(1), Real()});
    }
    const std::optional<long> n = x[1].rational.to_long();
    if (!n || std::abs(*n) > limits::exponent) return apply(t, Builder::shared_symbol(t), x);
    return *n < 0 ? quotient(t, {Real(1), raise(x[0], -*n)}) : raise(x[0], *n);
  }

  [[gnu::cold]] Result quotient(Term t, const std::vector<Real>& x) {
    const std::optional<int> side = sign(x[1]);
    if (!side) return std::nullopt;
    if (*side == 0) return unspecified(t, reals_->term(x[0]) / 0);
    if (!x[0].is_rational() || !x[1].is_rational()) return Real(reals_->term(x[0]) / reals_->term(x[1]));
    if (affords(x[0].rational.bits() + x[1].rational.bits())) return Real(x[0].rational / x[1].rational);
    return Real(sealed(x[0].rational) / x[1].rational);
  }

  [[gnu::cold]] Result apply(Term t, const std::shared_ptr<const Symbol>& f, const std::vector<Real>& x) {
    if (std::all_of(x.begin(), x.end(), [](const Real& a) { return a.is_rational(); })) {
      std::vector<Rational> point;
      point.reserve(x.size());
      for (const Real& a : x) point.push_back(a.rational);
      if (std::optional<Rational> value = exact_value(*f, point); value && affords(value->bits())) {
        return Real(*std::move(value));
      }
    }
    if (Result piece = by_cases(f->builtin(), x)) return piece;
    std::vector<Expression> arguments;
    arguments.reserve(x.size());
    for (const Real& a : x) {
      arguments.push_back(reals_->term(a));
      if (!f->is_total()) set(arguments.back(), a);
    }
    const Term application = builder_of(reals_->context()).apply(f, arguments);
    if (f->is_total()) return Real(with_plain_angle(application, *reals_));
    const std::optional<Real> proposal = std::exchange(proposal_, std::nullopt);
    const std::optional<bool> inside = (*this)(domain_of(application));
    proposal_ = proposal;
    if (!inside) return std::nullopt;
    return *inside ? Real(with_plain_angle(application, *reals_)) : unspecified(t, application);
  }

  /// The piece of a piecewise linear function that applies, if that can be told.
  [[gnu::cold]] Result by_cases(Builtin builtin, const std::vector<Real>& x) {
    if (builtin == Builtin::abs) {
      const std::optional<int> side = sign(x[0]);
      return side ? Result(*side < 0 ? difference(Real(), x[0]) : x[0]) : std::nullopt;
    }
    if (builtin == Builtin::min || builtin == Builtin::max) {
      const std::optional<int> order = compare(x[0], x[1]);
      return order ? Result(x[(*order <= 0) == (builtin == Builtin::min) ? 0 : 1]) : std::nullopt;
    }
    for (int bits = Reals::first_bits; builtin == Builtin::floor && bits <= most_bits_; bits *= 4) {
      const Interval range = reals_->enclose(reals_->term(x[0]), bits);
      if (!range.bounded() || range.width() >= 1) continue;
      const Rational whole = floor(range.upper.value);
      const std::optional<int> order = compare(x[0], whole);
      return order ? Result(*order < 0 ? whole - 1 : whole) : std::nullopt;
    }
    return std::nullopt;
  }

  /// The value of the entry with the same arguments, or else 0. Entries differ provably from each other.
  [[gnu::cold]] Result unspecified(Term t, Term application) {
    Term& owner = outside_[t];
    const auto use = [&](const Entry& entry) {
      owner = entry.owner;
      return Result(entry.value);
    };
    if (const Entry* found = table_.find(application)) return use(*found);
    if (builtin_of(application) == Builtin::pow && !is_constant(application.child(1)) &&
        (proposal_ || !keys_.empty())) {
      // The exponent might make it a square root or a quotient.
      const Real twice(2 * application.term(1));
      const Result whole = by_cases(Builtin::floor, {twice});
      if (!whole || compare(twice, *whole) != 1) return std::nullopt;
    }
    const auto children = application.children();
    const bool rational = std::all_of(children.begin(), children.end(), is_constant);
    for (const Term other : rational ? irrational_keys_ : keys_) {
      const std::optional<bool> equal = same_arguments(application, other);
      if (equal != false) return equal ? use(table_.at(other)) : std::nullopt;
    }
    if (!proposal_) return default_of(application.symbol());
    if (is_uninterpreted(application)) defaults_[identity_of(application.symbol())] = *proposal_;
    note_element(application, *proposal_);
    keys_.push_back(application);
    if (!rational) irrational_keys_.push_back(application);
    return use(table_.emplace(application, {*proposal_, t}));
  }

  [[gnu::cold]] std::optional<bool> same_arguments(Term a, Term b) {
    reals_->effort().spend(10);
    if (!same_function(a.symbol(), b.symbol())) return false;
    std::optional<bool> equal = true;
    for (std::size_t i = 0; i < a.size(); ++i) {
      const std::optional<int> order = compare(Real(a.term(i)), Real(b.term(i)));
      if (order && *order != 0) return false;
      if (!order) equal.reset();
    }
    return equal;
  }

  std::shared_ptr<Reals> reals_;
  int most_bits_;
  Judge judge_;
  TermMap<Result> known_;
  std::size_t long_bits_left_ = std::size_t{1} << 28U;

  TermMap<Entry> table_;  // by the application to the values of the arguments
  std::map<const void*, Real> defaults_;
  std::map<std::string, TermSet> elements_;  // by sort
  std::vector<Term> keys_;
  std::vector<Term> irrational_keys_;
  std::optional<Real> proposal_;  // what `specify` is entering
  TermMap<Term> outside_;         // the applications outside their domains, with the owners of their entries
};

}  // namespace ksmt::detail
