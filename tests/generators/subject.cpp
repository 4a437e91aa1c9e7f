// The policy sets that the generators compare.
#include "subject.hpp"

#include "ksmt/certificate.hpp"
#include "ksmt/ksmt.hpp"
#include "ksmt/proof/audit/auditor.hpp"

namespace generators {
namespace {

using namespace ksmt;

struct Relay {
  void on_check(const Search& search) { start = search.work(); }
  void on_backjump(const Search& search) const { subject->on_backjump(search.work() - start); }
  void on_fact(const Search& /*search*/, Formula fact) const { subject->on_claim(fact); }
  void on_lemma(const Search& search, const Clause& lemma) const {
    if (!Schedule().contains(lemma.scheme)) return;  // only the methods' lemmas
    std::vector<Formula> parts;
    for (const Constraint& c : lemma) {
      const Variable b = c.expression.entries().front().variable;
      const Term gap =
          c.is_boolean() ? ite(search.formula(b), 1, 0) + c.expression.constant() : search.term(c.expression);
      if (holds(c.relation, -1)) parts.push_back(gap < 0);
      if (holds(c.relation, 0)) parts.push_back(gap == 0);
      if (holds(c.relation, 1)) parts.push_back(gap > 0);
    }
    subject->on_claim(search.context().any_of(parts));
  }

  Subject* subject = nullptr;

  std::uint64_t start = 0;
};

struct Standard : DefaultPolicies {
  using Observer = observe::All<observe::Auditor, Relay, observe::Certificate>;
};

struct Stepwise : Standard {
  using VariableChoice = variable::Activity;
  using ValueSelection = value::Natural<value::Cached<value::ContinuedFraction>>;
  using Linearisation = linearise::AllOf<linearise::Ranges, linearise::Identities, linearise::Bounds, linearise::Local,
                                         linearise::Order, linearise::Integers>;
  using Resolution = resolve::Earliest;
  using Methods = method::All<>;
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
  SubjectWith(Context& context, bool audited, bool refuting = false)
      : solver_(context, Standard::Observer(observe::Auditor(audited), Relay{this}, observe::Certificate())) {
    if (!refuting) return;
    Schedule& schedule = solver_.options().schedule;
    schedule["descent"].ratio = 0;
    for (const char* method : {"boxes", "coverings", "chain", "products", "symmetry", "coordinates"})
      schedule[method] = {.ratio = 10, .delay = 0};
  }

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

  std::string verdict() override {
    auto& observer = solver_.observer().template get<observe::Certificate>();
    std::stringstream script;
    std::stringstream certificate;
    observer.write_script(script);
    observer.write(certificate);
    return checker::check(script, certificate).at(0).line;
  }

 private:
  Solver<Policies> solver_;
};

}  // namespace

std::unique_ptr<Subject> make_subject(Context& context, PolicySet policies, bool audited) {
  if (policies == PolicySet::stepwise) return std::make_unique<SubjectWith<Stepwise>>(context, audited);
  if (policies == PolicySet::rescanning) return std::make_unique<SubjectWith<Rescanning>>(context, audited);
  return std::make_unique<SubjectWith<Standard>>(context, audited, policies == PolicySet::refuting);
}

}  // namespace generators
