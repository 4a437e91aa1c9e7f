// Solves linear equations over the integers by Euclid's algorithm, as changes of variables that keep them whole.
#pragma once

#include <map>

#include "ksmt/calculus/search.hpp"

namespace ksmt::detail {

/// Each variable comes to stand for a form of the search's integers. Any whole values of those that are left give a
/// solution of the equations so far, in whole numbers.
class IntegerElimination {
 public:
  IntegerElimination(const Search& search, std::vector<Linear> rows) : search_(search), rows_(std::move(rows)) {}

  /// In the variables that are left.
  [[nodiscard]] const Linear& row(std::size_t i) const { return rows_[i]; }

  [[nodiscard]] bool is_whole(Variable x) const { return search_.term(x).is_integer(); }

  [[nodiscard]] Linear form_of(Variable x) const {
    const auto changed = forms_.find(x);
    return changed != forms_.end() ? changed->second : Linear(x);
  }

  /// Makes a row equal to its value on the trail. Returns a form of integers that would then not be whole, if any.
  std::optional<Linear> fix(std::size_t i, const Rational& value) {
    while (!rows_[i].is_constant()) {
      const std::vector<Linear::Entry> parts = rows_[i].entries();
      const auto [x, factor] = *std::min_element(parts.begin(), parts.end(), [&](const auto& a, const auto& b) {
        return is_whole(a.variable) != is_whole(b.variable) ? is_whole(b.variable)
                                                            : abs(a.coefficient) < abs(b.coefficient);
      });
      if (!is_whole(x) || parts.size() == 1) {
        const Linear solved = x - (rows_[i] - value) / factor;
        if (is_whole(x) && !solved.constant().is_integer()) return form_of(x);
        replace(x, solved);
        break;
      }
      std::vector<Linear::Entry> multiples;
      Linear form = form_of(x);
      for (const auto& [y, coefficient] : parts) {
        if (!same(x, y))
          form += multiples.emplace_back(Linear::Entry{y, floor(coefficient / factor + Rational(1, 2))}).coefficient *
                  form_of(y);
      }
      forms_[x] = std::move(form);
      replace(x, x - Linear(std::move(multiples), 0));
    }
    return std::nullopt;
  }

 private:
  void replace(Variable x, const Linear& value) {
    const Linear change = value - x;
    search_.effort().spend(rows_.size());
    for (Linear& row : rows_) {
      const Rational factor = row.coefficient(x);
      if (factor.is_zero()) continue;
      search_.effort().spend((5 + factor.bits() / 8) * (change.entries().size() + row.entries().size()));
      row += factor * change;
    }
  }

  const Search& search_;
  std::vector<Linear> rows_;
  std::map<Variable, Linear, Less> forms_;
};

}  // namespace ksmt::detail
