/* Reads a mesh file here and with assimp, which is asked for no processing at all. Prints both times. */
#include "cpu.h"
#include "queue/run_job.h"

#include <assimp/cimport.h>
#include <stdio.h>

int main(int count, char **words) {
    const job_limits limits = job_limits_default();
    const double start = cpu_seconds();
    problem why = {0};
    file_view file;
    sp_mesh mesh;
    if (count != 2 || !file_view_path(words[1], SIZE_MAX, &file) ||
        !read_mesh(&file, &(job_input){.limits = &limits}, &mesh, &why))
        return 1;
    sp_mesh_free(&mesh);
    file_view_close(&file);
    const double middle = cpu_seconds();
    const struct aiScene *scene = aiImportFile(words[1], 0);
    aiReleaseImport(scene);
    printf("%g %g\n", middle - start, cpu_seconds() - middle);
    return !scene;
}
