#pragma once

#include <memory>
#include <optional>
#include <utility>

namespace sojourn {

/// Like std::optional, but takes the room of a pointer while it is empty.
template <class Value>
class Boxed {
 public:
  Boxed() = default;
  Boxed(const Boxed& other) : value_(other ? std::make_unique<Value>(*other) : nullptr) {}
  Boxed(Boxed&&) noexcept = default;
  Boxed& operator=(Boxed other) noexcept {
    value_.swap(other.value_);
    return *this;
  }
  Boxed& operator=(Value value) {
    value_ = std::make_unique<Value>(std::move(value));
    return *this;
  }
  ~Boxed() = default;

  explicit operator bool() const { return value_ != nullptr; }
  const Value& operator*() const { return *value_; }
  const Value* operator->() const { return value_.get(); }
  const Value& value() const { return checked(); }
  Value& value() { return checked(); }
  Value value_or(Value other) const { return value_ ? *value_ : std::move(other); }

 private:
  Value& checked() const {
    if (!value_) throw std::bad_optional_access();
    return *value_;
  }

  std::unique_ptr<Value> value_;
};

}  // namespace sojourn
