// Starting threads in a forked child. It stands apart since neither qemu-user nor ThreadSanitizer can do
// that.
#include "support/catch.hpp"
#include "support/pictures.hpp"

#if defined(__linux__)
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace jfif::test {
namespace {

TEST_CASE("a pool that has threads works, and can be destroyed, in a forked child") {
#if defined(__linux__)
  const Image picture = make_picture(Pattern::scene, 1000, 600);
  std::optional<ThreadPool> pool(std::in_place, 3);
  const EncodeOptions options{.threads = 0, .pool = &*pool};
  const File file = encode(picture.view(), options);
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    std::vector<File> files(3);
    pool->for_each(std::vector<std::uint64_t>(3), [&](const ThreadPool::Item& item) {
      files[item.index] = encode(picture.view(), options);
    });
    pool.reset();
    _exit(files == std::vector(3, file) ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
#else
  skip("it needs Linux");
#endif
}

}  // namespace
}  // namespace jfif::test
