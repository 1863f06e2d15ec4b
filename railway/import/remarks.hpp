#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "railway/station.hpp"

namespace tappet::railway::foreign {

/// Collects what a reader assumed, derived or left out, so that each thing is said once however large the file is.
class Remarks {
 public:
  /// About the file as a whole.
  void say(Severity severity, std::string message);

  /// A defect of one element, which gets a finding of its own with its line.
  void blame(Severity severity, const Element& element, std::string message);

  /// Adds the element to the one finding that reads "heading: a, b, c".
  void list(Severity severity, std::string_view heading, const Element& element);

  /// The gravest first.
  [[nodiscard]] std::vector<Finding> summary() const;

 private:
  struct List {
    Finding finding;
    std::vector<std::string> ids;
  };

  std::vector<Finding> findings_;
  std::vector<List> lists_;
};

}  // namespace tappet::railway::foreign
