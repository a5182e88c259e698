#include "base/dense.h"
#include "material/linear_material.h"
#include "material/response.h"
#include "material/turned_material.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  namespace
  {
    /// The strain in the material's axes, which are the rows of @p axes.
    dealii::SymmetricTensor<2, 3>
    strain_in_axes(const Matrix3 &axes, const dealii::SymmetricTensor<2, 3> &green_strain)
    {
      return symmetrize(axes * Matrix3(green_strain) * transpose(axes));
    }

    /// Bring a response back from the material's axes. If T takes strains there, the stress
    /// becomes T^T S and the tangent T^T C T.
    void
    turn_back(const Matrix3 &axes, Material::Response &response)
    {
      const Matrix3 columns = transpose(axes);
      Voigt::Matrix T;
      for (Index k = 0; k < 6; ++k)
      {
        const auto [i, j] = Voigt::indices[k];
        T.col(k) = Voigt::symmetric_product(to_eigen(columns[i]), to_eigen(columns[j]));
      }
      const Voigt::Vector stress = T.transpose() * Voigt::stress_vector(response.stress);
      const Voigt::Matrix CT = Voigt::tangent_matrix(response.tangent).lazyProduct(T);
      Voigt::Vector::Map(response.stress.begin_raw()) = stress;
      Voigt::Matrix::Map(response.tangent.begin_raw()) = T.transpose().lazyProduct(CT);
    }

    /// Another material, seen from a frame in which its axes are turned. Its history stays in its
    /// own axes.
    class TurnedMaterial : public Material
    {
    public:
      TurnedMaterial(std::shared_ptr<const Material> original, const Matrix3 &axes)
        : original(std::move(original))
        , axes(axes)
      {
        density = this->original->density;
        thermal_expansion = this->original->thermal_expansion;
      }

      Response
      respond(const dealii::SymmetricTensor<2, 3> &green_strain) const override
      {
        Response response = original->respond(strain_in_axes(axes, green_strain));
        turn_back(axes, response);
        return response;
      }

      unsigned int
      n_history_variables() const override
      {
        return original->n_history_variables();
      }

      void
      evaluate(const Input &input, Output &output) const override
      {
        Input in_axes = input;
        in_axes.green_strain = strain_in_axes(axes, input.green_strain);
        original->evaluate(in_axes, output);
        turn_back(axes, output.response);
      }

      std::optional<double>
      yield_stress() const override
      {
        return original->yield_stress();
      }

      Yielding
      yielding(const std::span<const double> history) const override
      {
        return original->yielding(history);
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
    Material::Response response =
      evaluate_without_history(material, strain_in_axes(axes, green_strain));
    turn_back(axes, response);
    return response;
  }

  std::shared_ptr<const Material>
  turned(std::shared_ptr<const Material> material, const Matrix3 &axes)
  {
    if (material->is_linear() && material->n_history_variables() == 0)
      return std::make_shared<LinearizedMaterial>(TurnedMaterial(std::move(material), axes));
    return std::make_shared<TurnedMaterial>(std::move(material), axes);
  }
} // namespace Tenon::internal
