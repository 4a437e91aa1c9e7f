// Adds a search for whole points to a value selection, after any that it has already.
#pragma once

#include "ksmt/policy/hooks.hpp"

namespace ksmt::detail {

template <class Inner, class Method>
class Proposing : public Inner {
 public:
  void on_check(const Search& search) {
    hook::call<hook::check, Inner>(*this, search);
    method_.begin(search);
  }

  std::optional<Proposal> propose(const Candidate& candidate) {
    std::optional<Proposal> proposal = hook::propose(static_cast<Inner&>(*this), candidate);
    return proposal ? std::move(proposal) : method_.propose(candidate);
  }

  std::optional<Proposal> resume(const Candidate& last) {
    std::optional<Proposal> proposal = hook::resume(static_cast<Inner&>(*this), last);
    return proposal ? std::move(proposal) : method_.propose(last);
  }

 private:
  Method method_;
};

}  // namespace ksmt::detail
