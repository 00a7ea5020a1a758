#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace sojourn {

/// Hands text on in pieces, so that a long output is never held whole.
class TextStream {
 public:
  using Sink = std::function<void(std::string_view piece)>;
  using Writer = std::function<void(TextStream& out)>;

  static void write_to(Sink sink, const Writer& write) {
    TextStream out(std::move(sink));
    write(out);
    out.sink_(out.waiting_);
  }

  static std::string collect(const Writer& write) {
    std::string text;
    write_to([&](std::string_view piece) { text += piece; }, write);
    return text;
  }

  TextStream& operator<<(std::string_view text) {
    constexpr std::size_t piece = 65536;
    waiting_ += text;
    if (waiting_.size() >= piece) {
      sink_(waiting_);
      waiting_.clear();
    }
    return *this;
  }

 private:
  explicit TextStream(Sink sink) : sink_(std::move(sink)) {}

  Sink sink_;
  std::string waiting_;
};

}  // namespace sojourn
