#pragma once

#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

namespace tappet {

/// An id is an `enum class`, so that one kind cannot stand in for another.
template <class Id>
  requires std::is_enum_v<Id>
[[nodiscard]] constexpr std::size_t index_of(Id id) {
  return static_cast<std::size_t>(id);
}

/// The ids from zero up to a count, for a range-based `for`.
template <class Id>
class IdRange {
 public:
  struct Iterator {
    using value_type = Id;
    using difference_type = std::ptrdiff_t;
    std::size_t index = 0;
    Id operator*() const { return static_cast<Id>(index); }
    Iterator& operator++() {
      ++index;
      return *this;
    }
    Iterator operator++(int) { return {index++}; }
    bool operator==(const Iterator&) const = default;
  };

  explicit IdRange(std::size_t count) : count_(count) {}
  [[nodiscard]] Iterator begin() const { return {0}; }
  [[nodiscard]] Iterator end() const { return {count_}; }

 private:
  std::size_t count_;
};

/// A vector that only its own kind of id can index.
template <class Id, class T>
class Indexed {
 public:
  Indexed() = default;
  explicit Indexed(std::size_t count) : items_(count) {}
  Indexed(std::size_t count, const T& value) : items_(count, value) {}

  Id add(T item) {
    items_.push_back(std::move(item));
    return static_cast<Id>(items_.size() - 1);
  }

  decltype(auto) operator[](Id id) { return items_[index_of(id)]; }
  decltype(auto) operator[](Id id) const { return items_[index_of(id)]; }

  [[nodiscard]] IdRange<Id> ids() const { return IdRange<Id>(items_.size()); }
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  [[nodiscard]] auto begin() const { return items_.begin(); }
  [[nodiscard]] auto end() const { return items_.end(); }

  bool operator==(const Indexed&) const = default;

 private:
  std::vector<T> items_;
};

}  // namespace tappet
