#pragma once

#include <assimp/Logger.hpp>

#include "lib/import/foreign.h"

namespace ptm {

/// Assimp's readers tell only their log of what they skip or make up.
class Complaints : public Assimp::Logger {
 public:
  explicit Complaints(ForeignScene& result) : result_(result) {}

  /// Given an index that is out of range, several readers take another vertex. Empty if none did.
  [[nodiscard]] const std::string& bad_index() const { return bad_index_; }

  bool attachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }
  bool detachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }

 private:
  void OnDebug(const char* /*message*/) override {}
  void OnVerboseDebug(const char* /*message*/) override {}
  void OnInfo(const char* /*message*/) override {}
  void OnWarn(const char* message) override;
  void OnError(const char* message) override { OnWarn(message); }

  ForeignScene& result_;
  std::string bad_index_;
};

}  // namespace ptm
