#include "faultinject/campaign/journal.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <mutex>
#include <nlohmann/json.hpp>
#include <set>

#include "base/files.hpp"
#include "base/text.hpp"
#include "faultinject/campaign/workers.hpp"

namespace tappet::faultinject {
namespace {

namespace fs = std::filesystem;
using JournalJson = nlohmann::json;

constexpr int journal_version = 1;
constexpr std::size_t largest_journal = std::size_t{16} << 30U;
constexpr std::string_view journal_prefix = "journal-";
constexpr std::size_t most_named = 10;

/// One list of the stored members serves both writing and reading.
template <class AResult, class Visit>
void each_member(AResult& result, const Visit& visit) {
  visit("rounds", result.rounds);
  visit("trains", result.trains_completed);
  visit("routes", result.routes_set);
  visit("independent", result.independent_routes_set);
  visit("dependent", result.dependent_routes_tried);
  visit("untried", result.routes_untried);
  visit("reaction", result.reaction_rounds);
  visit("digest", result.digest);
  visit("detection", result.detection);
  visit("detected_in", result.detection_rounds);
  visit("misled", result.misled);
  visit("replaced", result.signal_replaced);
  visit("emergency", result.emergency_release);
  visit("recovered", result.recovered);
  visit("lost", result.lost);
}

std::string dumped(const JournalJson& value) {
  return value.dump(-1, ' ', false, JournalJson::error_handler_t::replace);
}

/// A line ends with a hash of itself, so that a damaged one is played again rather than believed.
std::string sealed(const JournalJson& value) {
  const std::string text = dumped(value);
  return fmt::format("[{},\"{:016x}\"]\n", text, bus::hash_of(text));
}

std::optional<JournalJson> unsealed(std::string_view line) {
  constexpr std::size_t seal_size = 20;
  if (line.size() <= seal_size + 1) return std::nullopt;
  const std::string text(line.substr(1, line.size() - seal_size - 1));
  if (line.substr(line.size() - seal_size) != fmt::format(",\"{:016x}\"]", bus::hash_of(text))) return std::nullopt;
  return JournalJson::parse(text);
}

JournalJson to_json(std::size_t number, const Result& result) {
  JournalJson line{{"run", number}, {"violations", JournalJson::array()}};
  each_member(result, [&](const char* key, const auto& member) { line[key] = member; });
  std::string taken;
  for (const bool each : result.transitions) taken += each ? '1' : '0';
  line["transitions"] = taken;
  for (const Violation& each : result.violations)
    line["violations"].push_back(
        JournalJson::array({each.of, each.kind, each.element, each.time.count(), each.sentence}));
  if (const auto& mutant = result.mutant)
    line["mutant"] = JournalJson::array({mutant->fate, mutant->evidence, mutant->checked_by, mutant->shown});
  return line;
}

Result result_from(const JournalJson& line) {
  Result result;
  each_member(result, [&](const char* key, auto& member) { line.at(key).get_to(member); });
  for (const char each : line.at("transitions").get<std::string>()) result.transitions.push_back(each == '1');
  for (const JournalJson& each : line.at("violations"))
    result.violations.push_back(
        {each.at(0), each.at(1), each.at(2), Duration(each.at(3).get<Duration::rep>()), each.at(4)});
  if (line.contains("mutant")) {
    const JournalJson& mutant = line.at("mutant");
    result.mutant = {mutant.at(0), mutant.at(1), mutant.at(2), mutant.at(3)};
  }
  return result;
}

struct Contents {
  std::string fingerprint;
  std::string station;
  std::string campaign;
  Shard shard;
  Results results;
};

Contents contents_of(std::string_view text, const std::string& path) try {
  const std::optional<JournalJson> head = unsealed(text.substr(0, text.find('\n')));
  if (!head || !head->contains("tappet_journal"))
    throw InputError(Origin{path, 1}, "this is not the journal of a campaign, or its first line is damaged");
  if (head->at("tappet_journal") != journal_version)
    throw InputError(Origin{path, 1}, fmt::format("this Tappet reads journals of version {}; use the one that wrote it",
                                                  journal_version));

  Contents contents{head->at("fingerprint"), head->at("station"), head->at("campaign"),
                    parse_shard(head->at("shard").get<std::string>())};
  for (std::size_t end = text.find('\n'); end != std::string_view::npos;) {
    const std::size_t start = end + 1;
    end = text.find('\n', start);
    if (const auto line = unsealed(text.substr(start, end - start)))
      contents.results[line->at("run")] = result_from(*line);
  }
  return contents;
} catch (const JournalJson::exception& error) {
  throw InputError(Origin{path}, fmt::format("the journal cannot be read: {}", error.what()));
}

std::set<fs::path> journals_in(const std::vector<std::string>& paths) {
  std::set<fs::path> found;
  for (const std::string& path : paths) {
    if (!fs::is_directory(path)) {
      found.insert(fs::weakly_canonical(path));
      continue;
    }
    bool any = false;
    for (fs::recursive_directory_iterator entry(path), end; entry != end; ++entry) {
      if (entry.depth() > 0) entry.disable_recursion_pending();
      if (!entry->path().filename().string().starts_with(journal_prefix) || entry->path().extension() != ".jsonl")
        continue;
      found.insert(fs::weakly_canonical(entry->path()));
      any = true;
    }
    if (!any)
      throw InputError(Origin{path}, "there is no shard's journal here; run `tappet campaign --shard I/N` first");
  }
  return found;
}

void require_all(const std::map<std::uint64_t, std::string>& shards, std::uint64_t count) {
  std::vector<std::string> missing;
  for (std::uint64_t number = 1; number <= count && missing.size() <= most_named; ++number) {
    if (!shards.contains(number))
      missing.push_back(missing.size() < most_named ? fmt::format("{}/{}", number, count) : "more");
  }
  if (!missing.empty())
    throw InputError(fmt::format("missing shards: {}; run them, and name their folders too", joined(missing)));
}

}  // namespace

Journal::Journal(const std::string& folder, const Study& study, Shard shard) : file_(nullptr, std::fclose) {
  const std::string fingerprint = study.fingerprint();
  path_ = fmt::format("{}/{}{}-{}-of-{}.jsonl", folder, journal_prefix, fingerprint, shard.number, shard.count);
  file_.reset(std::fopen(path_.c_str(), "ae"));
  if (!file_) throw InputError(Origin{path_}, "cannot write it: " + std::generic_category().message(errno));
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw InputError(Origin{path_},
                     "the same campaign is running in this folder already; wait for it, or give another --out");

  const std::string text = read_file(path_, largest_journal);
  // An interruption may have torn the last line.
  const std::size_t whole = text.rfind('\n') + 1;
  fs::resize_file(path_, whole);
  if (whole > 0) {
    earlier_ = contents_of(std::string_view(text).substr(0, whole), path_).results;
    return;
  }
  write(sealed({{"tappet_journal", journal_version},
                {"fingerprint", fingerprint},
                {"shard", fmt::format("{}/{}", shard.number, shard.count)},
                {"campaign", to_yaml(study.campaign())},
                {"station", study.station_yaml()}}));
}

void Journal::append(std::size_t number, const Result& result) { write(sealed(to_json(number, result))); }

void Journal::write(const std::string& line) {
  if (std::fwrite(line.data(), 1, line.size(), file_.get()) == line.size() && std::fflush(file_.get()) == 0) return;
  throw InputError(Origin{path_}, fmt::format("cannot write it: {}; mend that, and the same command will resume",
                                              std::generic_category().message(errno)));
}

Results conduct(Study& study, Shard shard, Journal& journal, std::size_t threads,
                const std::function<void(std::size_t, std::size_t)>& progress) {
  Results results = journal.take_earlier();
  std::vector<std::size_t> left;
  for (std::size_t number = 0; number < study.size(); ++number) {
    if (shard.has(number) && !results.contains(number)) left.push_back(number);
  }
  const std::size_t total = results.size() + left.size();
  progress(results.size(), total);
  if (!left.empty()) study.prepare(threads);

  std::mutex guard;
  for_each_in_parallel(left.size(), threads, [&](std::size_t index) {
    Result result = study.run(left[index]);
    journal.append(left[index], result);
    const std::scoped_lock lock(guard);
    results[left[index]] = std::move(result);
    progress(results.size(), total);
  });
  return results;
}

Merged merge_shards(const std::vector<std::string>& paths) {
  if (paths.empty()) throw InputError("name the folders of the shards to merge");
  std::optional<Contents> first;
  std::map<std::uint64_t, std::string> shards;
  Merged merged;
  for (const fs::path& path : journals_in(paths)) {
    Contents contents = contents_of(read_file(path, largest_journal), path);
    if (first && (contents.fingerprint != first->fingerprint || contents.shard.count != first->shard.count)) {
      const char* what = contents.station != first->station           ? "station"
                         : contents.campaign != first->campaign       ? "campaign"
                         : contents.shard.count != first->shard.count ? "number of shards"
                                                                      : "build of Tappet";
      throw InputError(Origin{path},
                       fmt::format("this shard does not match {}: it has another {}; leave one of them out",
                                   shards.begin()->second, what));
    }
    if (const auto [other, is_new] = shards.emplace(contents.shard.number, path); !is_new)
      throw InputError(Origin{path}, fmt::format("this is the same shard as {}; leave one of them out", other->second));
    merged.results.merge(contents.results);
    if (!first) first = std::move(contents);
  }
  require_all(shards, first->shard.count);

  const std::string& source = shards.begin()->second;
  merged.study = std::make_unique<Study>(first->station, parse_campaign(first->campaign, source));
  if (merged.study->fingerprint() != first->fingerprint)
    throw InputError(Origin{source}, "another build of Tappet wrote these shards; merge with that one");
  for (std::size_t number = 0; number < merged.study->size(); ++number) {
    if (merged.results.contains(number)) continue;
    const std::uint64_t shard = (number % first->shard.count) + 1;
    throw InputError(
        Origin{shards.at(shard)},
        fmt::format("shard {}/{} is unfinished; run it again, and it will resume", shard, first->shard.count));
  }
  return merged;
}

}  // namespace tappet::faultinject
