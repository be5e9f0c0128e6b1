// The bound on arithmetic decoding's work.
#include "model/work_limit.hpp"
#include "support/catch.hpp"

namespace jfif::test {
namespace {

TEST_CASE("decisions beyond the free ones are paid for in bytes") {
  WorkLimit limit({});
  limit.spend(1 << 27, 0);
  limit.spend(1024, 1);
  CHECK(id_of([&] { limit.spend(1, 1); }) == "too-much-work");
}

}  // namespace
}  // namespace jfif::test
