#pragma once

// Results on disk as they come, so that an interrupted campaign loses none, and shards can be merged.
// The first line holds the station and the campaign; each further line is one run. All are JSON.

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "faultinject/campaign/study.hpp"

namespace tappet::faultinject {

class Journal {
 public:
  /// Opens the journal of this study and shard in the folder, or begins it. A journal of anything else has another
  /// name, and is left alone. Throws InputError, also if another process is writing it.
  Journal(const std::string& folder, const Study& study, Shard shard);

  /// What it held when it was opened.
  [[nodiscard]] Results take_earlier() { return std::move(earlier_); }
  /// From any thread: the C library writes each line whole.
  void append(std::size_t number, const Result& result);
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  void write(const std::string& line);

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  Results earlier_;
};

/// Plays those of the shard's runs that the journal lacks. `progress` is told how many are done of how many, by one
/// thread at a time.
[[nodiscard]] Results conduct(Study& study, Shard shard, Journal& journal, std::size_t threads,
                              const std::function<void(std::size_t done, std::size_t of)>& progress);

struct Merged {
  std::unique_ptr<Study> study;
  Results results;
};

/// Each path is a journal, or a folder with journals in it or in its folders. Throws InputError unless they are all
/// the shards of one study, each complete and each just once.
[[nodiscard]] Merged merge_shards(const std::vector<std::string>& paths);

}  // namespace tappet::faultinject
