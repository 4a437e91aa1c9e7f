// The work of `method::Lattice`.
#pragma once

#include "ksmt/method/lattice/lattice.hpp"

#include "ksmt/calculus/linear_program.hpp"
#include "ksmt/function/meaning.hpp"
#include "ksmt/method/lattice/elimination.hpp"
#include "ksmt/policy/concepts.hpp"

namespace ksmt::method {

class Lattice::Work {
 public:
  explicit Work(const Search& search) : search_(search) {
    for (std::size_t i = 0; i < search.atoms().reals(); ++i)
      has_integers_ = has_integers_ || search.term(Variable::real(i)).is_integer();
  }

  Step operator()(Effort& effort) {
    if (!has_integers_) return Step::gave_up();
    const std::span<const Variable> all = search_.relevant_variables();
    const auto is_fraction = [&](Variable x) {
      return search_.term(x).is_integer() && search_.term(x).kind() != Kind::product && !search_.value(x).is_integer();
    };
    if (std::all_of(all.begin(), all.end(), [&](Variable x) { return search_.has_value(x); }) &&
        std::any_of(all.begin(), all.end(), is_fraction)) {
      if (std::optional<Step> step = examine()) return *std::move(step);
    }
    while (!effort.spent()) effort.spend(1000);  // nothing is to be done before the next point
    return Step::going();
  }

 private:
  static constexpr std::size_t longest_coefficient = 64;  // bits
  static constexpr std::size_t most_remembered = 64;

  struct Row {
    Linear form;
    Interval bounds;
  };

  /// The variables come first.
  [[nodiscard]] std::vector<Row> rows() const {
    std::vector<Row> found;
    const auto add = [&](const Linear& form) {
      search_.effort().spend(30 + 10 * form.entries().size());
      if (search_.has_value(form)) found.push_back({form, search_.bounds(form)});
    };
    for (const Variable x : search_.relevant_variables()) add(x);
    for (const Variable x : search_.relevant_variables()) {
      const std::span<const Linear> operands =
          search_.unit_of(x) == nullptr ? search_.operands(x) : std::span<const Linear>();
      const auto taken = std::find_if(operands.begin(), operands.end(),
                                      [&](const Linear& operand) { return search_.bounds(x - operand).is_point(); });
      if (taken != operands.end()) add(x - *taken);
    }
    for (const Constraint& atom : search_.relevant_atoms()) {
      if (atom.expression.entries().size() > 1) add(atom.expression);
    }
    std::for_each(branches_.begin(), branches_.end(), add);
    return found;
  }

  std::optional<Step> examine() {
    const std::vector<Row> all = rows();
    std::vector<Linear> forms;
    for (const Row& row : all) forms.push_back(row.form);
    detail::IntegerElimination solved(search_, std::move(forms));
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (!all[i].bounds.is_point()) continue;
      if (const std::optional<Linear> form = solved.fix(i, all[i].bounds.lower.value)) return branch_on(*form);
    }
    if (std::has_single_bit(++points_)) {
      if (std::optional<Proposal> point = rounded_centre(all, solved)) return Step::propose(*std::move(point));
    }
    for (std::size_t k = 0; k < all.size(); ++k) {
      const std::size_t i = (k + points_) % all.size();
      const Rational value = search_.value(all[i].form);
      if (all[i].bounds.is_point() || detail::interior(all[i].bounds).contains(value)) continue;
      if (const std::optional<Linear> form = solved.fix(i, value))
        return is_short(*form) ? std::optional(branch_on(*form)) : std::nullopt;
    }
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const auto& [x, factor] : solved.row(i).entries()) {
        const Linear form = solved.form_of(x);
        if (solved.is_whole(x) && !search_.value(form).is_integer() && is_short(form)) return branch_on(form);
      }
    }
    return std::nullopt;
  }

  static bool is_short(const Linear& form) {
    return std::all_of(form.entries().begin(), form.entries().end(),
                       [](const Linear::Entry& e) { return e.coefficient.bits() <= longest_coefficient; });
  }

  Step branch_on(const Linear& form) {
    if (branches_.size() == most_remembered) branches_.pop_front();
    return Step::learn({detail::integer_split(branches_.emplace_back(form), search_.value(form))});
  }

  /// Rounding moves a row by at most half the sum of the sizes of its integers' coefficients.
  [[nodiscard]] std::optional<Proposal> rounded_centre(const std::vector<Row>& all,
                                                       const detail::IntegerElimination& solved) const {
    std::vector<Constraint> program;
    for (std::size_t i = 0; i + branches_.size() < all.size(); ++i) {
      Rational reach;
      bool is_whole = solved.row(i).constant().is_integer();
      for (const auto& [x, factor] : solved.row(i).entries()) {
        reach += solved.is_whole(x) ? abs(factor) / 2 : 0;
        is_whole = is_whole && solved.is_whole(x) && factor.is_integer();
      }
      Interval room = is_whole ? detail::integers_in(all[i].bounds) + Interval::open(-1, 1) : all[i].bounds;
      if (room.lower.finite) room.lower.value += reach;
      if (room.upper.finite) room.upper.value -= reach;
      if (room.empty()) return std::nullopt;
      detail::append(program, within(solved.row(i), room));
    }
    auto [is_feasible, point] = detail::solve_linear(program, search_.effort());
    if (!is_feasible) return std::nullopt;
    point.resize(search_.atoms().reals());
    const auto value_of = [&, &point = point](Variable x) {
      return solved.is_whole(x) ? floor(point[x.number()] + Rational(1, 2)) : point[x.number()];
    };
    Proposal proposal;
    for (std::size_t i = 0; i < search_.relevant_variables().size(); ++i) {
      const Variable x = search_.relevant_variables()[i];
      if (search_.is_input(x)) proposal.values.emplace_back(search_.term(x), solved.row(i).evaluate(value_of));
    }
    return proposal;
  }

  const Search& search_;
  bool has_integers_ = false;
  std::deque<Linear> branches_;  // the latest
  std::size_t points_ = 0;
};

KSMT_INLINE Lattice::Lattice(const Search& search) : work_(std::make_shared<Work>(search)) {}

KSMT_INLINE Step Lattice::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
