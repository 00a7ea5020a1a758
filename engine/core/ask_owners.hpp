#pragma once

#include <cstddef>
#include <vector>

#include "engine/core/communicator.hpp"

namespace sojourn {

/// All ranks together: the answer to each of this rank's questions, from the rank that `owner_of`
/// names for it. They travel a few at a time, for all may be put to one rank.
template <class Answer, class Question, class OwnerOf, class Reply>
std::vector<Answer> ask_owners(const Communicator& communicator,
                               const std::vector<Question>& questions, const OwnerOf& owner_of,
                               const Reply& reply) {
  constexpr std::size_t in_a_round = std::size_t{1} << 14U;
  std::vector<Answer> answers;
  communicator.locally([&] { answers.reserve(questions.size()); });
  for (std::size_t rounds = (communicator.max(questions.size()) + in_a_round - 1) / in_a_round;
       rounds > 0; --rounds) {
    const auto due = std::span(questions).subspan(
        answers.size(), std::min(in_a_round, questions.size() - answers.size()));
    std::vector<std::vector<Question>> asked(communicator.size());
    for (const Question& question : due) asked[owner_of(question)].push_back(question);
    asked = communicator.exchange(std::move(asked));
    std::vector<std::vector<Answer>> replies(communicator.size());
    for (std::size_t rank = 0; rank < communicator.size(); ++rank) {
      for (const Question& question : asked[rank]) replies[rank].push_back(reply(question));
    }
    replies = communicator.exchange(std::move(replies));
    std::vector<std::size_t> taken(communicator.size());
    for (const Question& question : due) {
      const std::size_t owner = owner_of(question);
      answers.push_back(replies[owner][taken[owner]++]);
    }
  }
  return answers;
}

}  // namespace sojourn
