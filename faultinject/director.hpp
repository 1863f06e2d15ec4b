#pragma once

// Plays a scenario's steps in order. An expectation holds back the steps after it until it is met or has failed,
// so one scenario serves in virtual time and on a busy machine alike.

#include <functional>
#include <string>
#include <vector>

#include "faultinject/examiner.hpp"
#include "faultinject/expectation.hpp"
#include "faultinject/injector.hpp"
#include "faultinject/scenario.hpp"

namespace tappet::faultinject {

class Director {
 public:
  /// Commands go through `signaller`. All three must outlive the director.
  Director(nodes::YardNode& yard, nodes::Workstation& signaller, Injector& injector, std::uint64_t seed,
           Injector::Announcer announcer = {});
  Director(const Director&) = delete;
  Director& operator=(const Director&) = delete;

  /// Adds a step after the others. Throws InputError if it names something that the station lacks.
  void append(const ScenarioStep& step);

  /// After each tick.
  void play();

  /// Off lets the trains in the area finish.
  void switch_traffic(bool on);

  [[nodiscard]] bool finished() const { return next_ == cues_.size(); }
  /// Each expectation that was not met, and each step that could not be done, with its file and line.
  [[nodiscard]] const std::vector<std::string>& failures() const { return failures_; }
  /// The first expectation that is still to be decided, if the run were to end now.
  [[nodiscard]] std::optional<std::string> undecided() const;
  [[nodiscard]] const Examination& examination() const { return examiner_.examination(); }

 private:
  struct Cue {
    ScenarioStep step;
    std::function<void()> act;
    std::vector<Expectation> expectations;
  };

  [[nodiscard]] std::function<void()> prepare(const ScenarioStep& step);
  [[nodiscard]] std::function<void()> prepare_chain(const ScenarioStep& step);
  [[nodiscard]] std::function<void()> prepare_train(const ScenarioStep& step);
  void give(const nodes::Order& order);
  void confirm_standing();
  /// Whether the cue has ended.
  bool judge(const Cue& cue);
  void tell_of_check(const ScenarioStep& step);
  void fail(const Origin& origin, const std::string& sentence);

  nodes::YardNode* yard_;
  nodes::Workstation* signaller_;
  Injector* injector_;
  std::uint64_t seed_;
  Injector::Announcer announcer_;
  Examiner examiner_;
  std::size_t breaches_told_ = 0;
  std::size_t untried_told_ = 0;
  std::vector<Cue> cues_;
  std::size_t next_ = 0;
  Duration last_ended_{};
  std::optional<Duration> begun_;
  Refusals refusals_;
  std::vector<std::string> failures_;
};

}  // namespace tappet::faultinject
