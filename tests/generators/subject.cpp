// The three policy sets that the generators compare.
#include "subject.hpp"

#include "ksmt/ksmt.hpp"
#include "ksmt/policy/audit/auditor.hpp"

namespace generators {
namespace {

using namespace ksmt;

struct Pacer {
  void on_check(const Search& search) { start = search.work(); }
  void on_backjump(const Search& search) const {
    if (subject->on_backjump) subject->on_backjump(search.work() - start);
  }

  Subject* subject = nullptr;
  std::uint64_t start = 0;
};

struct Standard : DefaultPolicies {
  using Observer = observe::All<observe::Auditor, Pacer>;
};

struct Stepwise : Standard {
  using VariableChoice = variable::Activity;
  using ValueSelection = value::Natural<value::Cached<value::ContinuedFraction>>;
  using Linearisation =
      linearise::AllOf<linearise::Ranges, linearise::Identities, linearise::Bounds, linearise::Local, linearise::Order>;
  using Resolution = resolve::Earliest;
};

struct Rescanning : Stepwise {
  using State = ksmt::State<Trail, RescanningClauses, NonLinearUnits>;
  using VariableChoice = variable::InputOrder;
  using ValueSelection = value::Natural<value::SmallestDyadic>;
  using Linearisation = linearise::FirstOf<linearise::TangentSpace, linearise::Interval, linearise::Point>;
  using Restart = restart::Never;
};

template <class Policies>
class SubjectWith final : public Subject {
 public:
  SubjectWith(Context& context, bool audited)
      : solver_(context, Standard::Observer(observe::Auditor(audited), Pacer{this})) {}

  Options& options() override { return solver_.options(); }
  void add(Formula formula) override { solver_.add(formula); }
  void push() override { solver_.push(); }
  void pop() override { solver_.pop(); }
  void reset() override { solver_.reset(); }
  void interrupt() override { solver_.interrupt(); }
  Result check(const std::vector<Formula>& assumptions) override { return solver_.check(assumptions); }
  [[nodiscard]] std::vector<Formula> unsat_core() const override { return solver_.unsat_core(); }
  [[nodiscard]] Reason reason_unknown() const override { return solver_.reason_unknown(); }
  [[nodiscard]] bool value(Formula variable) const override { return solver_.model()[variable]; }
  [[nodiscard]] Interval value(Term variable) const override {
    const Value found = solver_.model()[variable];
    return found.rational() ? Interval::point(*found.rational()) : found.enclosure(100);
  }

 private:
  Solver<Policies> solver_;
};

}  // namespace

std::unique_ptr<Subject> make_subject(Context& context, PolicySet policies, bool audited) {
  if (policies == PolicySet::standard) return std::make_unique<SubjectWith<Standard>>(context, audited);
  if (policies == PolicySet::stepwise) return std::make_unique<SubjectWith<Stepwise>>(context, audited);
  return std::make_unique<SubjectWith<Rescanning>>(context, audited);
}

}  // namespace generators
