#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <sstream>

namespace Tenon::Python
{
  namespace py = pybind11;

  /// A message may quote a path, or a part of a name, that is not UTF-8.
  inline py::str
  to_text(const std::string &bytes)
  {
    return py::bytes(bytes).attr("decode")("utf-8", "replace");
  }

  /**
   * What a run needs of the interpreter while it holds no lock on it: to print its log, and to
   * learn of Ctrl-C. An exception of Python's in either stops the run, and is kept until its end.
   */
  class Interpreter : public std::stringbuf
  {
  public:
    /// The log goes to the function @p write, unless that is None.
    explicit Interpreter(py::object write)
      : write(std::move(write))
    {
    }

    /// Run the handlers of any signals. Taking the lock can mean waiting, so it is done seldom.
    bool
    wants_stop()
    {
      const auto now = std::chrono::steady_clock::now();
      if (now - last_look > std::chrono::milliseconds(50))
      {
        last_look = now;
        call(
          []
          {
            if (PyErr_CheckSignals() != 0)
              throw py::error_already_set();
          });
      }
      return static_cast<bool>(raised);
    }

    void
    raise_what_was_kept() const
    {
      if (raised)
        std::rethrow_exception(raised);
    }

  protected:
    int
    sync() override
    {
      if (!write.is_none())
        call([this] { write(to_text(str())); });
      str("");
      return 0;
    }

  private:
    void
    call(const auto &function)
    {
      const py::gil_scoped_acquire lock;
      try
      {
        if (!raised)
          function();
      }
      catch (const py::error_already_set &)
      {
        raised = std::current_exception();
      }
    }

    py::object write;
    std::exception_ptr raised;
    std::chrono::steady_clock::time_point last_look = std::chrono::steady_clock::now();
  };
} // namespace Tenon::Python
