#pragma once

// A command describes its arguments as data. Only main.cpp includes the parser, which is slow to compile.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/duration.hpp"

namespace tappet::cli {

enum class Exit : std::uint8_t { well = 0, finding = 1, unusable = 2, undecided = 3 };

enum class Takes : std::uint8_t { nothing, optional_value, required_value, many_values };

struct Option {
  std::string name;  ///< "--for", "-o,--output", or "STATION" for a positional argument.
  Takes takes = Takes::nothing;
  std::string value_name;
  std::string help;
};

/// What the user gave, by the option's whole name. Each getter throws an InputError that names the option.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> given) : given_(std::move(given)) {}

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const;
  /// The same, with each split at its commas.
  [[nodiscard]] std::vector<std::string> listed(const std::string& name) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& name) const;
  [[nodiscard]] std::optional<Duration> duration(const std::string& name) const;
  [[nodiscard]] std::optional<std::uint64_t> number(const std::string& name, std::uint64_t least = 0,
                                                    std::uint64_t most = UINT64_MAX) const;

 private:
  std::map<std::string, std::vector<std::string>> given_;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::function<Exit(const Arguments&)> run;
  bool hidden = false;  ///< Started by Tappet itself, and left out of the help.
};

/// Every command, in the order of the help.
[[nodiscard]] std::vector<Command> commands();

/// Such as "0.1.0".
[[nodiscard]] std::string version();

}  // namespace tappet::cli
