#pragma once

#include <stdexcept>
#include <string>

namespace Tenon
{
  /// The exit status of the program, which is also the kind of an Error.
  enum class Status
  {
    /// The job has run to its end.
    solved = 0,

    /// Something else has failed, such as writing a file or allocating memory.
    other_error = 1,

    /// The input was refused, with an InputError.
    wrong_input = 2,

    /// No solution was found, with an AnalysisError.
    analysis_failed = 3
  };

  /// A failure whose message is meant for the user.
  class Error : public std::runtime_error
  {
  public:
    /// Create an error with its message and the exit status that it leads to.
    explicit Error(const std::string &message, const Status status = Status::other_error)
      : std::runtime_error(message)
      , status(status)
    {
    }

    /// The exit status of the program if this error ends it.
    Status status;
  };

  /// An Error which says that the model or its parameters are wrong as given.
  class InputError : public Error
  {
  public:
    /// Create an error with the status Status::wrong_input.
    explicit InputError(const std::string &message)
      : Error(message, Status::wrong_input)
    {
    }
  };

  /// An InputError for which one key is to blame. The ParameterSet that has read the key adds its
  /// file and line to the message.
  class ValueError : public InputError
  {
  public:
    /// Create an error whose @p message says what is wrong with the value of @p key.
    ValueError(std::string key, const std::string &message)
      : InputError(message)
      , key(std::move(key))
    {
    }

    /// The name of the key, as it was declared.
    std::string key;
  };

  /// An Error which says that the model has no solution, or that none was found.
  class AnalysisError : public Error
  {
  public:
    /// Create an error with the status Status::analysis_failed.
    explicit AnalysisError(const std::string &message)
      : Error(message, Status::analysis_failed)
    {
    }
  };

  /// An AnalysisError that a smaller load step may avoid. Its message is a clause without a full
  /// stop, such as "the tangent matrix is singular", since it becomes part of a longer one.
  class StepFailure : public AnalysisError
  {
  public:
    using AnalysisError::AnalysisError;
  };
} // namespace Tenon
