#include "verify/equivalence/refutation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/yaml/value.hpp"
#include "verify/equivalence/learner.hpp"
#include "verify/equivalence/rest.hpp"

namespace tappet::verify::equivalence {
namespace {

namespace yaml = railway::yaml;

constexpr std::string_view version_key = "tappet_stimuli";
constexpr std::uint64_t version = 1;
constexpr std::string_view waiting = "wait ";
constexpr Duration longest_wait = std::chrono::hours(24);
constexpr std::uint64_t most_hunts = 8;
constexpr std::size_t hunting_patience = 24;

compare::Stimulus stimulus_in(const yaml::Value& item, const Miter& miter) {
  const std::string& words = item.text();
  if (words.starts_with(waiting)) {
    Duration time{};
    try {
      time = parse_duration(words.substr(waiting.size()));
    } catch (const InputError& error) {
      item.refuse(error.what());
    }
    if (time > longest_wait) item.refuse("wait for 24h at most");
    return {compare::Wait{time}};
  }
  if (words == miter.restart.words) return miter.restart.stimulus;
  const auto move = std::ranges::find(miter.moves, words, &Move::words);
  if (move == miter.moves.end()) {
    item.refuse(fmt::format("{} is no stimulus of this station; write one like \"section T1 reads occupied\"",
                            in_quotes(words)));
  }
  return move->stimulus;
}

compare::Episode episode_in(const yaml::Value& file, const Miter& miter) {
  if (!file.is_map() || file.find(version_key) == nullptr) {
    throw InputError(file.origin(),
                     fmt::format("this is not a file of stimuli; one begins with \"{}: {}\"", version_key, version));
  }
  if (file.at(version_key).whole_number() != version) {
    file.at(version_key).refuse(fmt::format("this Tappet reads version {}; use a newer one", version));
  }
  file.allow_only({version_key, "stimuli"});
  compare::Episode episode;
  for (const yaml::Value& item : file.at("stimuli").items()) episode.push_back(stimulus_in(item, miter));
  return episode;
}

void tell_upset(const compare::Upset& upset, std::vector<prove::Happening>& story) {
  const std::size_t step = story.size();
  for (const std::string& detail : upset.details) story.push_back({step, "-> " + detail});
}

std::optional<compare::Divergence> difference_in(compare::Cosimulation& real, const compare::Plan& plan) {
  for (compare::Divergence& divergence : compare::compare(real, plan).divergences) {
    if (divergence.upset.kind != compare::Discord::unsafe) return std::move(divergence);
  }
  return std::nullopt;
}

bool leads_to_difference(const Miter& miter, const State& rest, const Way& way) {
  Lanes lanes;
  Settling settling(miter, lanes, rest);
  return std::ranges::any_of(way, [&](const Move* move) {
    return !none_holds(move == &miter.restart ? settling.restart() : settling.play(std::array{Choice{move}})) ||
           !none_holds(settling.suspect(miter.disagreements));
  });
}

/// The fewer timers a way has, the likelier they are to run out in that order on the real charts too.
compare::Episode shortest_form(const Miter& miter, const State& rest, Way way) {
  for (auto run = std::ssize(way) / 2; run > 0; run /= 2) {
    for (auto end = std::ssize(way); end >= run; end -= run) {
      Way shorter = way;
      shorter.erase(shorter.begin() + end - run, shorter.begin() + end);
      if (leads_to_difference(miter, rest, shorter)) way = std::move(shorter);
    }
  }
  compare::Episode episode(way.size());
  std::ranges::transform(way, episode.begin(), &Move::stimulus);
  return episode;
}

/// Walks of the miter go far deeper than `compare` does, but keep no time, and so what they find may not replay.
std::optional<compare::Divergence> difference_by_walking(const Miter& miter, compare::Cosimulation& real) {
  const std::optional<State> rest = state_at_rest(real.station(), miter);
  for (std::uint64_t seed = 1; rest && seed <= most_hunts; ++seed) {
    Learner learner(miter, *rest, Learner::Timers::shortest, seed);
    learner.walk(hunting_patience);
    if (!learner.sighting()) break;
    const compare::Episode episode = shortest_form(miter, *rest, learner.sighting()->way.value());
    if (auto found = difference_in(real, {.scenarios = {episode}, .table_tests = false, .random_stimuli = 0}))
      return found;
  }
  return std::nullopt;
}

}  // namespace

std::optional<compare::Divergence> find_difference(const Miter& miter, compare::Cosimulation& real) {
  if (auto found = difference_in(real, {.random_stimuli = 0})) return found;
  try {
    if (auto found = difference_by_walking(miter, real)) return found;
  } catch (const Restless&) {  // NOLINT(bugprone-empty-catch): the real charts are tried below.
  }
  return difference_in(real, {.table_tests = false});
}

std::vector<prove::Happening> story_of(const compare::Divergence& divergence) {
  std::vector<prove::Happening> story;
  story.reserve(divergence.story.size() + divergence.upset.details.size());
  for (const compare::Moment& moment : divergence.story) story.push_back({story.size() + 1, moment.stimulus});
  tell_upset(divergence.upset, story);
  return story;
}

std::string stimuli_as_yaml(const std::vector<std::string>& stimuli) {
  std::string text = fmt::format("{}: {}\nstimuli:{}\n", version_key, version, stimuli.empty() ? " []" : "");
  for (const std::string& stimulus : stimuli) text += fmt::format("  - {}\n", yaml::scalar(stimulus));
  return text;
}

Replay replay(const railway::Station& station, const Models& models, const std::string& path) {
  const compare::Episode episode = episode_in(yaml::read(path), Miter(station.layout, models));
  compare::Cosimulation real(station, models);
  const auto difference = [](std::optional<compare::Upset> upset) {
    return upset && upset->kind != compare::Discord::unsafe ? upset : std::nullopt;
  };
  Replay played;
  std::optional<compare::Upset> upset = difference(real.reset());
  for (auto stimulus = episode.begin(); stimulus != episode.end() && !upset; ++stimulus) {
    played.story.push_back({played.story.size() + 1, describe(station.layout, models[0].logic, *stimulus)});
    upset = difference(real.play(*stimulus));
  }
  played.differ = upset.has_value();
  if (upset) tell_upset(*upset, played.story);
  return played;
}

}  // namespace tappet::verify::equivalence
