// Value selections that try a value of their own first, and else ask another policy.
#pragma once

#include "ksmt/policy/value/simple.hpp"

namespace ksmt::value {

/// Keeps a variable's last value while it is feasible.
template <class Inner = SmallestDyadic>
class Cached : public Inner {
 public:
  /// The value that it last gave this term, if that is feasible. Otherwise it asks `Inner` and remembers the answer.
  Rational operator()(const Choice& choice) {
    const Rational* last = last_.find(choice.term());
    if (last != nullptr && choice.feasible().contains(*last)) return *last;
    return last_[choice.term()] = Inner::operator()(choice);
  }

 private:
  detail::TermMap<Rational> last_;
};

/// Gives a variable that names a term a value that satisfies its unit, once the arguments have theirs.
template <class Inner = SmallestDyadic>
struct Natural : Inner {
  /// An end of the function's enclosure at the arguments' values, if that is feasible. Otherwise it asks `Inner`.
  Rational operator()(const Choice& choice) {
    const Search& search = choice.search();
    const Unit* unit = search.unit_of(choice.variable());
    if (unit == nullptr) return Inner::operator()(choice);
    std::vector<Interval> box;
    for (const Linear& argument : unit->arguments()) {
      if (!search.has_value(argument)) return Inner::operator()(choice);
      box.push_back(Interval::point(search.value(argument)));
    }
    const Interval image = detail::rounded(unit->enclose(box, 64), 64);
    const Bound& end = unit->relation() == Relation::less_equal ? image.lower : image.upper;
    return end.finite && choice.feasible().contains(end.value) ? end.value : Inner::operator()(choice);
  }
};

/// Follows the simplex: all values at once when only real variables are left, and else one by one where feasible.
template <class Inner = SmallestDyadic>
struct Guided : Inner {
  /// Lets the solver assign the simplex's whole point without asking for each value.
  static constexpr bool takes_witness = true;

  /// `choice.suggestion()` if that is feasible. Otherwise it asks `Inner`.
  Rational operator()(const Choice& choice) {
    const std::optional<Rational>& suggestion = choice.suggestion();
    return suggestion && choice.feasible().contains(*suggestion) ? *suggestion : Inner::operator()(choice);
  }
};

}  // namespace ksmt::value
