#pragma once

#include <sstream>

#include "formats/impostor/messages.h"

namespace ptm::test {

inline impostor::Parameters parameters_of(const std::string& query) {
  impostor::Parameters parameters;
  std::istringstream words(query);
  for (std::string word; std::getline(words, word, '&');)
    parameters[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  return parameters;
}

}  // namespace ptm::test
