/* The handles from C++, in a program that follows its user's locale. It prints 0.5 in that locale
 * at each level, and then the result of the spec in its argument. */
#include <saddle.h>

#include <clocale>
#include <cstdio>
#include <memory>

int main(int, char **argv)
{
    std::setlocale(LC_ALL, "");
    const std::unique_ptr<saddle_run, decltype(&saddle_run_free)> run(
        saddle_run_create(argv[1], nullptr), saddle_run_free);
    const auto on_level = [](void *, saddle_run *, const char *row) {
        std::printf("%g %s\n", 0.5, row);
    };
    const saddle_status status = saddle_run_solve(run.get(), on_level, nullptr);
    std::printf("%g %s", 0.5, saddle_run_result(run.get()));
    return status == SADDLE_OK ? 0 : 1;
}
