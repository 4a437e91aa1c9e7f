// Branch and bound over the inputs of a plan, depth first, on any number of threads.
#pragma once

#include <mutex>
#include <thread>

#include "ksmt/method/graph/splitter.hpp"
#include "ksmt/support/floating_point.hpp"

namespace ksmt::detail::graph {

struct Box {
  Ranges ranges;
  double share = 1;       ///< of the tree, if both halves of each box took the same work
  bool is_whole = false;  ///< nothing was clipped off it or off those that it came from
  Index tight = 0;        ///< a pass has narrowed the steps before this one, on this very box
  std::size_t place = 0;  ///< among the splits, if those are recorded
};

/// A box that was halved. The others have no `parts`.
struct Split {
  Index input = 0;
  double at = 0;
  std::size_t parts = 0;  ///< the place of the lower half; the upper one is next
};

class Tree {
 public:
  /// The boxes cover all solutions. Up to `most_parts` whole boxes that cover the same are collected for a later check.
  /// `was_narrowed` says of a step whether the pass that a box's `tight` speaks of had it.
  Tree(const Plan& plan, std::vector<Box> boxes, std::vector<bool> was_narrowed, std::size_t most_parts,
       std::size_t threads)
      : plan_(plan),
        was_narrowed_(std::move(was_narrowed)),
        threads_(threads),
        room_(static_cast<long>(most_parts) - std::ssize(boxes)) {
    workers_.emplace_back(plan).stack = std::move(boxes);
  }

  /// Before it grows from one box. It then only halves boxes, since a certificate has no other step.
  void record() {
    is_recording_ = true;
    splits_.emplace_back();
  }

  /// The first box comes first. Empty if they were not recorded, or were too many.
  [[nodiscard]] std::span<const Split> splits() const {
    return splits_.size() < most_splits ? std::span(splits_) : std::span<const Split>();
  }

  [[nodiscard]] bool is_refuted() const {
    return !is_stuck() && shared_.empty() &&
           std::all_of(workers_.begin(), workers_.end(), [](const Worker& w) { return w.stack.empty(); });
  }

  /// Whether there is a box that can be neither refuted nor split.
  [[nodiscard]] bool is_stuck() const { return stuck_.has_value(); }

  /// The share of the tree that is closed. Its volume would mislead, since clipping removes most of that at once.
  [[nodiscard]] double progress() const {
    double closed = 0;
    for (const Worker& worker : workers_) closed += worker.closed;
    return std::min(closed, 1.0);
  }

  /// The positions of the roots that a refutation rests on. One that only clipped boxes does not count if it shares no
  /// input, however indirectly, with one that closed a box.
  [[nodiscard]] std::vector<std::size_t> used_roots() const {
    const std::vector<Index> groups = plan_.groups();
    std::vector<bool> has_closed(plan_.size());
    std::vector<Use> uses;
    for (const Claim& root : plan_.roots()) {
      Use& use = uses.emplace_back();
      for (const Worker& worker : workers_) use = std::max(use, worker.uses[root.step]);
      if (use == Use::closed) has_closed[groups[root.step]] = true;
    }
    std::vector<std::size_t> used;
    for (std::size_t k = 0; k < uses.size(); ++k) {
      if (uses[k] != Use::none && has_closed[groups[plan_.roots()[k].step]]) used.push_back(k);
    }
    return used;
  }

  /// The inputs of an open box, if there is one. Two calls in a row need not give the same.
  [[nodiscard]] std::span<const FloatInterval> open_box(Random& random) const {
    const std::vector<Box>& stack = workers_[0].stack.empty() ? shared_ : workers_[0].stack;
    if (!stuck_ && stack.empty()) return {};
    const Box& box = stuck_ ? *stuck_ : random.below(2) == 0 ? stack.back() : stack[random.below(stack.size())];
    return std::span(box.ranges).first(plan_.inputs());
  }

  std::vector<Box> take_parts() { return std::move(parts_); }

  /// Works until the effort has counted so much more. What other threads do is not counted.
  void grow(Effort& effort, std::uint64_t work) {
    const std::uint64_t end = effort.work() + work;
    const bool is_shared = threads_ > 1 && work >= least_shared_work;
    while (is_shared && workers_.size() < threads_) workers_.emplace_back(plan_);
    busy_ = 1;
    hungry_ = 0;
    is_over_ = false;
    {
      Crew crew(*this);
      for (std::size_t k = 1; is_shared && k < threads_; ++k) crew.start(workers_[k]);
      serve(workers_[0], effort, [&] { return effort.work() >= end; });
    }
    for (std::size_t k = 1; k < workers_.size(); ++k) {
      if (workers_[k].error) std::rethrow_exception(workers_[k].error);
      std::move(workers_[k].stack.begin(), workers_[k].stack.end(), std::back_inserter(shared_));
      workers_[k].stack.clear();
      workers_[k].is_in_pass = false;
    }
  }

 private:
  /// Starting a thread takes about a hundredth of this.
  static constexpr std::uint64_t least_shared_work = 300'000;

  /// A box that clipping leaves less of is bounded again before it is split.
  static constexpr double worth_another_pass = 0.7;

  static constexpr std::size_t most_splits = 100'000;

  enum class Use : std::uint8_t { none, clipped, closed };

  struct Worker {
    explicit Worker(const Plan& plan) : bounds(plan), splitter(plan, bounds), uses(plan.size()) {}

    Bounds bounds;
    Splitter splitter;
    std::vector<Box> stack;  // the last is in hand
    bool is_in_pass = false;
    std::vector<Use> uses;  // by step
    double closed = 0;
    std::exception_ptr error;
  };

  /// The other threads, which end with it. One that the system refuses is done without.
  class Crew {
   public:
    explicit Crew(Tree& tree) : tree_(tree) {}
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;
    ~Crew() {
      tree_.is_over_ = true;
      for (std::thread& thread : threads_) thread.join();
    }

    void start(Worker& worker) try {
      threads_.emplace_back([this, &worker] { tree_.help(worker); });
    } catch (const std::system_error&) {
      tree_.threads_ = threads_.size() + 1;
    }

   private:
    Tree& tree_;
    std::vector<std::thread> threads_;
  };

  /// When it is stopped, the box in hand is still on its stack.
  void help(Worker& worker) noexcept {
    try {
      const DefaultFloatingPoint floating_point;
      use_flint();
      ++busy_;
      work_until(is_over_, [&](Effort& effort) { serve(worker, effort, [] { return false; }); });
    } catch (...) {
      worker.error = std::current_exception();
      is_over_ = true;
    }
  }

  void serve(Worker& worker, Effort& effort, const std::function<bool()>& has_had_enough) {
    while (!is_over_ && !has_had_enough() && (!worker.stack.empty() || wait_for_box(worker, effort))) {
      Box& box = worker.stack.back();
      if (!std::exchange(worker.is_in_pass, true)) begin_pass(worker, box);
      if (worker.bounds.advance(effort)) continue;
      decide(worker, effort);
      worker.is_in_pass = false;
      if (hungry_ > 0 && worker.stack.size() > 1) give_box(worker);
    }
  }

  void begin_pass(Worker& worker, Box& box) const {
    if (box.tight == 0) return worker.bounds.begin(box.ranges);
    worker.bounds.begin(box.ranges, [this, tight = box.tight](Index s) {
      return s < tight && was_narrowed_[s] && !plan_[s].is_goal();
    });
  }

  /// False if all others are idle too, or the turn is over.
  bool wait_for_box(Worker& worker, Effort& effort) {
    std::unique_lock guard(lock_);
    --busy_;
    ++hungry_;
    while (shared_.empty() && busy_ > 0 && !is_over_) {
      guard.unlock();
      std::this_thread::yield();
      effort.spend(50);
      guard.lock();
    }
    --hungry_;
    if (shared_.empty()) return false;
    ++busy_;
    worker.stack.push_back(std::move(shared_.back()));
    shared_.pop_back();
    return true;
  }

  /// The oldest, which is the largest.
  void give_box(Worker& worker) {
    const std::lock_guard guard(lock_);
    if (!shared_.empty()) return;
    shared_.push_back(std::move(worker.stack.front()));
    worker.stack.erase(worker.stack.begin());
  }

  /// Closes, narrows or splits the box in hand. Whatever may stop the work comes before any change.
  void decide(Worker& worker, Effort& effort) {
    Box& box = worker.stack.back();
    box.tight = worker.bounds.reach();
    if (const std::optional<Index>& failed = worker.bounds.failed()) {
      worker.uses[*failed] = Use::closed;
      return close(worker);
    }
    const bool stays_whole = box.is_whole && room_-- > 0;
    Ranges inputs(box.ranges.begin(), box.ranges.begin() + plan_.inputs());
    effort.spend(20 + plan_.size() / 4 + 8 * inputs.size());
    if (!clip(worker, inputs)) return close(worker);
    const bool is_recorded = box.place < most_splits && is_recording_;
    if (stays_whole || is_recorded) std::copy_n(box.ranges.begin(), inputs.size(), inputs.begin());
    double left = 1;
    for (Index i = 0; i < inputs.size(); ++i)
      left *= box.ranges[i].is_point() ? 1 : inputs[i].width() / box.ranges[i].width();
    const bool splits = !(left < worth_another_pass);
    const std::optional<Splitter::Cut> cut = splits ? worker.splitter.choose(box.ranges, inputs, effort) : std::nullopt;
    if (splits && !cut) return give_up(box);
    if (!stays_whole) keep(box);
    box.share /= cut ? 2 : 1;
    box.tight = 0;
    std::copy(inputs.begin(), inputs.end(), box.ranges.begin());
    if (!cut) return;
    Box other = box;
    const double middle = inputs[cut->input].midpoint();
    (cut->is_upper_half_likelier ? box : other).ranges[cut->input].upper = middle;
    (cut->is_upper_half_likelier ? other : box).ranges[cut->input].lower = middle;
    if (is_recorded) {
      const std::lock_guard guard(lock_);
      splits_[box.place] = {cut->input, middle, splits_.size()};
      box.place = splits_.size() + (cut->is_upper_half_likelier ? 0 : 1);
      other.place = splits_.size() + (cut->is_upper_half_likelier ? 1 : 0);
      splits_.resize(splits_.size() + 2);
    }
    worker.stack.push_back(std::move(other));
  }

  bool clip(Worker& worker, Ranges& inputs) const {
    for (const Claim& root : plan_.roots()) {
      const Ranges& ranges = worker.stack.back().ranges;
      if (ranges[root.step].is_point()) continue;
      const bool has_room = worker.splitter.clip(root, ranges, inputs);
      worker.uses[root.step] = std::max(worker.uses[root.step], has_room ? Use::clipped : Use::closed);
      if (!has_room) return false;
    }
    return true;
  }

  void close(Worker& worker) {
    keep(worker.stack.back());
    worker.closed += worker.stack.back().share;
    worker.stack.pop_back();
  }

  void keep(Box& box) {
    if (!box.is_whole) return;
    const std::lock_guard guard(lock_);
    parts_.push_back(box);
    box.is_whole = false;
  }

  void give_up(const Box& box) {
    const std::lock_guard guard(lock_);
    stuck_ = box;
    is_over_ = true;
  }

  const Plan& plan_;
  std::vector<bool> was_narrowed_;
  std::size_t threads_;
  bool is_recording_ = false;
  std::deque<Worker> workers_;
  std::atomic<long> room_;  // for more whole boxes
  std::atomic<bool> is_over_ = false;
  std::atomic<int> busy_ = 0;
  std::atomic<int> hungry_ = 0;

  std::mutex lock_;  // for the rest
  std::vector<Box> shared_;
  std::vector<Box> parts_;
  std::vector<Split> splits_;
  std::optional<Box> stuck_;
};

}  // namespace ksmt::detail::graph
