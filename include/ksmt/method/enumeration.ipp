// The work of `method::Enumeration`.
#pragma once

#include "ksmt/method/enumeration.hpp"

#include "ksmt/calculus/search.hpp"
#include "ksmt/method/boxes/box_search.hpp"

namespace ksmt::method {

class Enumeration::Work {
 public:
  [[gnu::cold]] explicit Work(const Search& search)
      : outright_(std::make_shared<detail::Workspace>(search.effort(), search.context())) {
    for (const Formula assertion : search.assertions()) {
      for (const Formula conjunct : detail::Separator::conjuncts(assertion)) {
        if (!add(conjunct)) return;
      }
    }
    const System& system = system_.emplace(outright_, none_);
    const auto is_disequality = [](const System::Constraint& c) { return c.relation == Relation::not_equal; };
    if (std::count_if(system.constraints().begin(), system.constraints().end(), is_disequality) > 2 &&
        std::all_of(system.bounds().begin(), system.bounds().end(), [](const Interval& x) { return x.bounded(); }))
      boxes_.emplace(system);
  }

  Step operator()(Effort& effort) {
    while (boxes_ && !effort.spent()) {
      const bool goes_on = boxes_->step() == detail::Progress::going;
      const std::optional<std::vector<Rational>> point = boxes_->take_suspect();
      if (!goes_on) boxes_.reset();
      if (!point) continue;
      Proposal proposal;
      for (std::size_t i = 0; i < point->size(); ++i)
        proposal.values.emplace_back(system_->variables()[i], (*point)[i]);
      return Step::propose(std::move(proposal));
    }
    return boxes_ ? Step::going() : Step::gave_up();
  }

 private:
  /// False unless it compares terms over integers, without a choice or an uninterpreted function.
  [[gnu::cold]] bool add(Formula literal) {
    const bool is_denied = literal.kind() == Kind::negation;
    const Formula atom = is_denied ? literal.formula(0) : literal;
    bool fits = atom.kind() >= Kind::less;
    if (!fits) return false;
    const Term difference = atom.term(0) - atom.term(1);
    walk(difference, [&](Expression e) {
      outright_.workspace().effort.spend(5);
      fits = fits && e.is_term() && !detail::is_opaque(e) && (e.kind() != Kind::real || e.is_integer());
    });
    const Relation relation = atom.kind() == Kind::less    ? Relation::less
                              : atom.kind() == Kind::equal ? Relation::equal
                                                           : Relation::less_equal;
    if (fits) outright_.add(difference, is_denied ? !relation : relation);
    return fits;
  }

  detail::Conjunction outright_;
  detail::MethodHints none_;
  std::optional<System> system_;
  std::optional<detail::BoxSearch> boxes_;
};

KSMT_INLINE Enumeration::Enumeration(const Search& search) : work_(std::make_shared<Work>(search)) {}

KSMT_INLINE Step Enumeration::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
