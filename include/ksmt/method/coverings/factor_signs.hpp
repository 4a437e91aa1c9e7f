// The sign of a product is the product of the signs. Where constraints share factors, that alone may refute them, at
// none of the cost of a projection.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "ksmt/method/coverings/projection.hpp"
#include "ksmt/system/conjunction.hpp"

namespace ksmt::detail {

class FactorSigns {
 public:
  /// Adds `product relation 0`. Returns the premises of a contradiction, if there is one now.
  [[gnu::cold]] std::optional<Premises> add(const Projection::Product& product, Relation relation,
                                            const Premises& premises, Effort& effort) {
    constraints_.push_back({product, static_cast<Signs>(relation), premises});
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Constraint& c : constraints_) {
        effort.spend(5 * c.product.powers.size() * c.product.powers.size());
        if ((signs_of(c.product, nullptr, 0) & c.allowed) == 0) return reasons(c);
        for (const auto& [factor, exponent] : c.product.powers) changed = narrow(factor, c) || changed;
      }
    }
    return std::nullopt;
  }

 private:
  using Signs = unsigned;  // a set, as in `Relation`
  static constexpr Signs negative = 1;
  static constexpr Signs zero = 2;
  static constexpr Signs positive = 4;

  struct Constraint {
    Projection::Product product;
    Signs allowed;
    Premises premises;
  };
  struct Known {
    Signs signs = negative | zero | positive;
    Premises premises;
  };

  static Signs times(Signs a, Signs b) {
    const Signs flipped = ((b & negative) != 0 ? positive : 0) | ((b & positive) != 0 ? negative : 0);
    return ((a | b) & zero) | ((a & positive) != 0 ? b : 0) | ((a & negative) != 0 ? flipped : 0);
  }

  /// Those that the product can have, if the `chosen` factor has the `assumed` sign.
  Signs signs_of(const Projection::Product& product, const Projection::Id* chosen, Signs assumed) {
    Signs total = product.sign < 0 ? negative : product.sign > 0 ? positive : zero;
    for (const auto& [factor, exponent] : product.powers) {
      const Signs own = chosen != nullptr && *chosen == factor ? assumed : known_[factor].signs;
      total = times(total, exponent % 2 != 0 ? own : (own & zero) | (own != zero ? positive : 0));
    }
    return total;
  }

  Premises reasons(const Constraint& c) {
    Premises all = c.premises;
    for (const auto& [factor, exponent] : c.product.powers) all = join(all, known_[factor].premises);
    return all;
  }

  /// Drops the signs of a factor under which the constraint cannot hold. Some sign stays, since it can hold.
  bool narrow(Projection::Id factor, const Constraint& c) {
    Signs kept = 0;
    for (const Signs sign : {negative, zero, positive}) {
      if ((known_[factor].signs & sign) != 0 && (signs_of(c.product, &factor, sign) & c.allowed) != 0) kept |= sign;
    }
    if (kept == known_[factor].signs) return false;
    known_[factor] = {kept, reasons(c)};
    return true;
  }

  std::vector<Constraint> constraints_;
  std::map<Projection::Id, Known> known_;
};

}  // namespace ksmt::detail
