#pragma once

#include <stdexcept>
#include <string>

namespace Tenon
{
  /// The exit status of the program, which is also the kind of an Error.
  enum class Status
  {
    solved = 0,
    other_error = 1,
    wrong_input = 2,
    analysis_failed = 3
  };

  /// A failure whose message is meant for the user.
  class Error : public std::runtime_error
  {
  public:
    explicit Error(const std::string &message, const Status status = Status::other_error)
      : std::runtime_error(message)
      , status(status)
    {
    }

    Status status;
  };

  /// The model is wrong as given.
  class InputError : public Error
  {
  public:
    explicit InputError(const std::string &message)
      : Error(message, Status::wrong_input)
    {
    }
  };

  /// An InputError that one key is to blame for. Whoever read the key adds its file and line.
  class ValueError : public InputError
  {
  public:
    ValueError(std::string key, const std::string &message)
      : InputError(message)
      , key(std::move(key))
    {
    }

    std::string key;
  };

  /// The model has no solution, or none was found.
  class AnalysisError : public Error
  {
  public:
    explicit AnalysisError(const std::string &message)
      : Error(message, Status::analysis_failed)
    {
    }
  };

  /// An AnalysisError that a smaller load step may avoid.
  class StepFailure : public AnalysisError
  {
  public:
    using AnalysisError::AnalysisError;
  };
} // namespace Tenon
