#include "base/dense.h"
#include "material/linear_material.h"
#include "material/turned_material.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  namespace
  {
    class TurnedMaterial : public Material
    {
    public:
      TurnedMaterial(std::shared_ptr<const Material> original, const Matrix3 &axes)
        : original(std::move(original))
        , axes(axes)
      {
        density = this->original->density;
      }

      Response
      respond(const dealii::SymmetricTensor<2, 3> &green_strain) const override
      {
        return respond_turned(*original, axes, green_strain);
      }

    private:
      std::shared_ptr<const Material> original;
      Matrix3 axes;
    };
  } // namespace

  Material::Response
  respond_turned(const Material &material,
                 const Matrix3 &axes,
                 const dealii::SymmetricTensor<2, 3> &green_strain)
  {
    // T takes strains to the material's axes, and its transpose brings stresses back.
    const Matrix3 columns = transpose(axes);
    Voigt::Matrix T;
    for (Index k = 0; k < 6; ++k)
    {
      const auto [i, j] = Voigt::indices[k];
      T.col(k) = Voigt::symmetric_product(to_eigen(columns[i]), to_eigen(columns[j]));
    }
    Material::Response response =
      material.respond(symmetrize(axes * Matrix3(green_strain) * columns));
    const Voigt::Vector stress = T.transpose() * Voigt::stress_vector(response.stress);
    const Voigt::Matrix CT = Voigt::tangent_matrix(response.tangent).lazyProduct(T);
    Voigt::Vector::Map(response.stress.begin_raw()) = stress;
    Voigt::Matrix::Map(response.tangent.begin_raw()) = T.transpose().lazyProduct(CT);
    return response;
  }

  std::shared_ptr<const Material>
  turned(std::shared_ptr<const Material> material, const Matrix3 &axes)
  {
    if (material->is_linear())
      return std::make_shared<LinearizedMaterial>(TurnedMaterial(std::move(material), axes));
    return std::make_shared<TurnedMaterial>(std::move(material), axes);
  }
} // namespace Tenon::internal
