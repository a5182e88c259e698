#include <tenon/base/exceptions.h>

#include "algebra/arnoldi.h"
#include "base/interruption.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

extern "C"
{
  // PARPACK's header is not valid C++.
  void pdnaupd_c(MPI_Fint communicator,
                 int *request,
                 const char *kind,
                 int n,
                 const char *which,
                 int n_wanted,
                 double tolerance,
                 double *residual,
                 int n_vectors,
                 double *basis,
                 int stride,
                 int *settings,
                 int *pointers,
                 double *vectors,
                 double *work,
                 int work_size,
                 int *info);
  void pdneupd_c(MPI_Fint communicator,
                 int with_vectors,
                 const char *which_vectors,
                 const int *selection,
                 double *real,
                 double *imaginary,
                 double *result,
                 int result_stride,
                 double real_shift,
                 double imaginary_shift,
                 double *more_work,
                 const char *kind,
                 int n,
                 const char *which,
                 int n_wanted,
                 double tolerance,
                 double *residual,
                 int n_vectors,
                 double *basis,
                 int stride,
                 int *settings,
                 int *pointers,
                 double *vectors,
                 double *work,
                 int work_size,
                 int *info);
}

namespace Tenon::internal
{
  Spectrum
  largest_eigenpairs(const std::function<void(std::span<double>)> &apply,
                     const std::vector<double> &start,
                     const unsigned int n,
                     const Largest largest,
                     MPI_Comm communicator)
  {
    // PARPACK needs more local entries than basis vectors, which a tiny problem or an empty rank
    // does not have. Every rank therefore appends entries that the operator maps to zero.
    const int n_wanted = static_cast<int>(n);
    const int n_vectors = std::max(30, 3 * n_wanted + 2);
    const std::size_t size = start.size() + n_vectors;
    const int stride = static_cast<int>(size);
    const int work_size = 3 * n_vectors * (n_vectors + 2);

    // The eigenvalues of the largest magnitude are only inspected for their signs, which must be
    // cheap and needs few digits.
    const bool is_survey = largest == Largest::magnitude;
    const char *which = is_survey ? "LM" : "LR";
    const double tolerance = is_survey ? 1e-3 : 1e-9;
    const int most_restarts = is_survey ? 2 : 10;

    std::vector<double> residual = start;
    residual.resize(size);
    std::vector<double> basis(size * n_vectors);
    std::vector<double> vectors(3 * size);
    std::vector<double> work(work_size);

    // These are PARPACK's IPARAM and IPNTR. The settings ask for exact shifts and the standard
    // problem A x = lambda x. On return, settings[4] counts the eigenvalues that have converged.
    std::array<int, 11> settings = {1, 0, most_restarts, 1, 0, 0, 1};
    std::array<int, 14> pointers = {};
    const MPI_Fint ranks = MPI_Comm_c2f(communicator);

    // With info = 1, PARPACK starts from the given vector. It returns with a request of +1 or -1
    // whenever it needs the image of a vector.
    int info = 1;
    for (int request = 0;;)
    {
      pdnaupd_c(ranks, &request, "I", stride, which, n_wanted, tolerance, residual.data(),
                n_vectors, basis.data(), stride, settings.data(), pointers.data(), vectors.data(),
                work.data(), work_size, &info);
      if (std::abs(request) != 1)
        break;
      Interruptible::stop_if_told();
      const std::span image(&vectors[pointers[1] - 1], size);
      std::ranges::fill(image, 0);
      std::copy_n(&vectors[pointers[0] - 1], start.size(), image.begin());
      apply(image.first(start.size()));
    }

    // A positive code says that the iteration has ended early. In either case, the work array holds
    // the real parts, the imaginary parts and the error bounds of all Ritz values.
    Spectrum spectrum;
    const bool is_cut_short = info > 0 && settings[4] < n_wanted;
    for (int i = 0; i < n_vectors && info >= 0; ++i)
    {
      const std::complex<double> value(work[pointers[5] - 1 + i], work[pointers[6] - 1 + i]);
      const double error = work[pointers[7] - 1 + i];
      spectrum.radius = std::max(spectrum.radius, std::abs(value));
      if (is_cut_short && error > tolerance * std::abs(value))
        spectrum.unconverged = std::max(spectrum.unconverged.value_or(value.real()), value.real());
    }
    if (info >= 0 && settings[4] == 0)
      return spectrum;

    const std::vector<int> selection(n_vectors);
    std::vector<double> real(n_vectors);
    std::vector<double> imaginary(n_vectors);
    std::vector<double> more_work(3UL * n_vectors);
    if (info >= 0)
      pdneupd_c(ranks, 1, "A", selection.data(), real.data(), imaginary.data(), basis.data(),
                stride, 0, 0, more_work.data(), "I", stride, which, n_wanted, tolerance,
                residual.data(), n_vectors, basis.data(), stride, settings.data(), pointers.data(),
                vectors.data(), work.data(), work_size, &info);
    if (info < 0)
      throw AnalysisError(fmt::format("The eigensolver failed with PARPACK's code {}.", info));

    std::vector<Eigenpair> &pairs = spectrum.pairs;
    pairs.reserve(settings[4]);
    for (int i = 0; i < settings[4]; ++i)
      pairs.push_back(
        {{real[i], imaginary[i]}, {&basis[i * size], &basis[i * size + start.size()]}});
    std::ranges::stable_sort(pairs, std::greater(),
                             [](const Eigenpair &pair) { return pair.value.real(); });
    return spectrum;
  }
} // namespace Tenon::internal
