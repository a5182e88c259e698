#pragma once

#include "base/archive.h"

#include <filesystem>

namespace Tenon::internal
{
  /**
   * Thins the rows of a long history, each of which starts with its step. Evenly spaced ones are
   * regular, and are written as the run goes. Of the others, this holds back the latest, and those
   * in which a column has its least or greatest value so far.
   */
  class ThinnedRows
  {
  public:
    /// Choose the spacing of the regular rows.
    void plan(std::size_t n_steps, std::size_t n_columns);

    bool is_regular(std::size_t step) const;

    /// Look at the next row, whether it is regular or not.
    void add(std::vector<double> row);

    /// Put the rows that are held back among those of the file.
    void merge_into(const std::filesystem::path &file) const;

    /// Undo that, so that a resumed run finds the file as its checkpoint knows it.
    void remove_from(const std::filesystem::path &file) const;

    void keep(Archive &archive);

  private:
    using Row = std::shared_ptr<const std::vector<double>>;

    /// The rows in the order of their steps, each once.
    std::map<std::size_t, Row> held() const;

    std::size_t stride = 1;
    std::vector<Row> least;
    std::vector<Row> greatest;
  };
} // namespace Tenon::internal
