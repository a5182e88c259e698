#include <tenon/algebra/matrix_sum.h>

#include "algebra/epetra_tools.h"

namespace Tenon
{
  Epetra_Vector
  MatrixSum::apply(const Epetra_Vector &x, const bool transposed) const
  {
    Epetra_Vector sum(map);
    for (const Epetra_CrsMatrix *term : terms)
    {
      const Epetra_Vector product = internal::apply(
        *term, internal::on_map(transposed ? term->RangeMap() : term->DomainMap(), x), transposed);
      sum.Update(1, internal::on_map(map, product), 1);
    }
    return sum;
  }
} // namespace Tenon
