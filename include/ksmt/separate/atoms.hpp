// The variables of a search, and the shared linear atoms that some of its Boolean variables stand for.
#pragma once

#include <span>

#include "ksmt/separate/linear.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/support/table.hpp"

namespace ksmt {

/// A Boolean variable or its negation.
class Literal {
 public:
  Literal() = default;

  /// The Boolean variable itself, or its negation if not `positive`.
  explicit Literal(Variable variable, bool positive = true) : index_(variable.index() | (positive ? 0U : 1U)) {}

  /// The literal whose `index()` this is.
  static Literal from_index(std::uint32_t index) { return Literal(Variable::boolean(index >> 1U), (index & 1U) == 0); }

  /// A literal that is always true, or always false. Boolean variable 0 is kept for it.
  static Literal constant(bool value) { return Literal(Variable::boolean(0), value); }

  /// The Boolean variable, without the sign.
  [[nodiscard]] Variable variable() const { return Variable::boolean(number()); }

  /// That of its variable, which a literal shares with its negation.
  [[nodiscard]] std::uint32_t number() const { return index_ >> 1U; }

  /// False for a negation.
  [[nodiscard]] bool positive() const { return (index_ & 1U) == 0; }

  /// Twice `number()`, plus 1 for a negation: for tables.
  [[nodiscard]] std::uint32_t index() const { return index_; }

  /// The opposite literal.
  friend Literal operator!(Literal l) { return from_index(l.index_ ^ 1U); }

  /// Orders by `index()`, so a literal and its negation are neighbours.
  friend auto operator<=>(Literal, Literal) = default;

 private:
  std::uint32_t index_ = 0;
};

namespace detail {

using FormId = std::uint32_t;
inline constexpr std::uint32_t absent = ~std::uint32_t{0};

/// A linear expression with no constant and with coprime integer coefficients, of which the first is positive.
struct Form {
  Linear linear;
  std::vector<double> approximate;  // the coefficients
  std::vector<Literal> atoms;       // positive, each implying the next
  std::uint32_t hash = 0;
  FormId next = absent;  // in its bucket
  [[nodiscard]] bool is_variable() const { return approximate.size() == 1; }
};

/// `form <= border` or `form < border`; or a plain Boolean variable, which has no form.
struct Atom {
  FormId form = absent;
  bool strict = false;
  bool pinned = false;     // the input refers to it, so it is never released
  bool decidable = false;  // the search must give it a value
  bool released = false;
  double approximate = 0;
  Rational border;
};

/// `expression = scale * linear + expression.constant()`, where `linear` is as in a `Form`.
struct Scaled {
  explicit Scaled(const Linear& expression);

  Rational scale;
  Linear linear;
  std::uint64_t hash = 0;
};

}  // namespace detail

/// The variables of a search, and the inequality that each literal stands for, if any. Equal inequalities are one
/// literal, however they were scaled.
class Atoms {
 public:
  /// For the state. It starts with the one variable of `Literal::constant`.
  explicit Atoms(detail::Budget& budget) : budget_(budget) { pin(Literal(new_boolean())); }

  /// @{
  /// How many variables of that sort there are. Each has a `number()` below it.
  [[nodiscard]] std::size_t booleans() const { return atoms_.size(); }
  [[nodiscard]] std::size_t reals() const { return variable_forms_.size(); }
  /// @}

  /// Whether the literal stands for an inequality, rather than for a plain Boolean variable.
  [[nodiscard]] bool is_linear(Literal l) const { return atom(l).form != detail::absent; }

  /// What the literal says: an inequality, or `b == 1` or `b == 0` for a plain Boolean variable.
  [[nodiscard]] Constraint constraint(Literal l) const {
    if (!is_linear(l)) return l.variable() == (l.positive() ? 1 : 0);
    const detail::Atom& a = atom(l);
    const Relation relation = a.strict ? Relation::less : Relation::less_equal;
    return {forms_[a.form].linear - a.border, l.positive() ? relation : !relation};
  }

  /// The `constraint` of each literal.
  [[nodiscard]] Clause clause(std::span<const Literal> literals) const {
    Clause result;
    for (const Literal l : literals) result.push_back(constraint(l));
    return result;
  }

  /// The literal of an inequality, or of a constraint that is Boolean or constant.
  Literal literal(const Constraint& c);

  /// Obliges the search to give the variable a value. The others get one only by propagation.
  void make_decidable(Literal l) {
    if (!std::exchange(atoms_[l.number()].decidable, true)) announced_.push_back(l.variable());
  }

  // The rest serves the shipped parts, and speaks in their types.

  /// Makes a real variable, to which the search must give a value.
  Variable new_real() {
    const Variable x = Variable::real(reals());
    variable_forms_.push_back(intern(detail::Scaled(x)));
    announced_.push_back(x);
    return x;
  }

  /// Makes a plain Boolean variable. It may reuse the number of a released one.
  Variable new_boolean() {
    const Variable b = Variable::boolean(take_slot(atoms_, free_atoms_));
    created_.emplace_back(b);
    return b;
  }

  /// The record of the literal's variable: its form, border and flags.
  [[nodiscard]] const detail::Atom& atom(Literal l) const { return atoms_[l.number()]; }

  /// A linear expression in normal form, with the atoms that bound it.
  [[nodiscard]] const detail::Form& form(detail::FormId id) const { return forms_[id]; }

  /// A bound on the ids of forms.
  [[nodiscard]] std::size_t forms() const { return forms_.size(); }

  /// The form that is just this real variable.
  [[nodiscard]] detail::FormId form_of(Variable x) const { return variable_forms_[x.number()]; }

  /// An estimate of the memory that the search holds on account of these variables and forms.
  [[nodiscard]] std::size_t bytes() const { return 200 * booleans() + 700 * forms() + 1000 * reals(); }

  /// Where the parts count their work.
  [[nodiscard]] detail::Budget& budget() const { return budget_; }

  /// The id of that form, or `detail::absent` if it has none.
  [[nodiscard]] detail::FormId find(const detail::Scaled& scaled) const;

  /// The end that a true literal puts on its form: an upper one if it is positive.
  [[nodiscard]] Bound bound(Literal l) const { return Bound::at(atom(l).border, atom(l).strict == l.positive()); }

  /// Where an atom stands, or would stand, among those of a form.
  [[nodiscard]] std::size_t rank(detail::FormId id, const Rational& border, bool strict) const;

  /// Keeps the literal's atom from ever being released.
  void pin(Literal l) { atoms_[l.number()].pinned = true; }

  /// The variables that have come to need a value since the last call.
  std::vector<Variable> take_announced() { return std::exchange(announced_, {}); }

  /// The Boolean variables that have been made since the last call.
  std::vector<Literal> take_created() { return std::exchange(created_, {}); }

  /// Frees the atoms that are neither pinned nor `used`, and the forms without atoms that are not `held`.
  template <class Held>
  void release_unused(const std::vector<bool>& used, Held held) {
    for (detail::FormId id = 0; id < forms_.size(); ++id) {
      detail::Form& f = forms_[id];
      std::erase_if(f.atoms, [&](Literal l) {
        if (atom(l).pinned || used[l.number()]) return false;
        atoms_[l.number()] = {};
        atoms_[l.number()].released = true;
        free_atoms_.push_back(l.number());
        return true;
      });
      if (!f.atoms.empty() || f.approximate.size() < 2 || held(id)) continue;
      detail::FormId* link = &bucket_of(id);
      while (*link != id) link = &forms_[*link].next;
      *link = f.next;
      f = {};
      free_forms_.push_back(id);
    }
  }

 private:
  template <class T>
  static std::uint32_t take_slot(detail::Table<T>& table, std::vector<std::uint32_t>& free) {
    if (free.empty()) {
      table.push_back({});
      return static_cast<std::uint32_t>(table.size() - 1);
    }
    const std::uint32_t slot = free.back();
    free.pop_back();
    table[slot] = {};
    return slot;
  }

  void require_known(const Constraint& c) const {
    for (const auto& [x, factor] : c.expression.entries()) {
      if (x.number() >= (x.is_real() ? reals() : booleans())) throw RuleError("a constraint has an unknown variable");
      if (!x.is_real() && !c.is_boolean()) throw RuleError("a Boolean variable must stand alone in a constraint");
    }
  }

  detail::FormId intern(detail::Scaled scaled);

  detail::FormId& bucket_of(detail::FormId id) { return buckets_[forms_[id].hash & (buckets_.size() - 1)]; }

  Literal intern(detail::FormId id, const Rational& border, bool strict);

  detail::Budget& budget_;
  detail::Table<detail::Atom> atoms_;
  detail::Table<detail::Form> forms_;
  std::vector<detail::FormId> variable_forms_;
  std::vector<detail::FormId> buckets_ = std::vector(64, detail::absent);  // the first form of each, by hash
  std::vector<std::uint32_t> free_atoms_;
  std::vector<std::uint32_t> free_forms_;
  std::vector<Variable> announced_;
  std::vector<Literal> created_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/separate/atoms.ipp"
#endif
