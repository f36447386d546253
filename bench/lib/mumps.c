/* mumps MATRIX ORDER SYM: factors the matrix of matrix-file.mjs, eliminating in the given order, and prints JSON. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef COMPLEX
#include <zmumps_c.h>
#define Solver ZMUMPS_STRUC_C
#define call zmumps_c
#else
#include <dmumps_c.h>
#define Solver DMUMPS_STRUC_C
#define call dmumps_c
#endif

static void *take(FILE *file, size_t size, size_t count) {
  void *data = malloc(size * count);
  if (!file || !data || fread(data, size, count, file) != count) {
    fprintf(stderr, "mumps: cannot read the input\n");
    exit(1);
  }
  return data;
}

static double run(Solver *solver, int job) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  solver->job = job;
  call(solver);
  clock_gettime(CLOCK_MONOTONIC, &end);
  if (solver->infog[0] < 0) {
    fprintf(stderr, "mumps: job %d failed with INFOG = %d, %d\n", job, solver->infog[0], solver->infog[1]);
    exit(1);
  }
  return (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
}

/* Linux's high-water mark of this program alone; getrusage would include the process that started it. */
static long peakBytes(void) {
  char line[256];
  long kilobytes = 0;
  FILE *status = fopen("/proc/self/status", "r");
  while (status && fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %ld", &kilobytes);
  return 1024 * kilobytes;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  FILE *file = fopen(argv[1], "rb");
  int *head = take(file, 4, 3), size = head[0], entries = head[1], parts = 1 + head[2];
  int *rowStart = take(file, 4, size + 1), *columns = take(file, 4, entries);
  double *values = take(file, 8, (size_t)parts * entries);
  int *order = take(fopen(argv[2], "rb"), 4, size);

  Solver solver;
  memset(&solver, 0, sizeof solver);
  solver.comm_fortran = -987654;
  solver.par = 1;
  solver.sym = atoi(argv[3]);
  run(&solver, -1);
  solver.icntl[0] = solver.icntl[1] = solver.icntl[2] = -1; /* silent */
  solver.icntl[6] = 1;                                      /* the order is given */
  solver.icntl[13] = 50;                                    /* percent of room for delayed pivots */

  double *a = malloc(8 * (size_t)parts * entries);
  solver.n = size;
  solver.a = (void *)a;
  solver.irn = malloc(4 * (size_t)entries);
  solver.jcn = malloc(4 * (size_t)entries);
  solver.perm_in = malloc(4 * (size_t)size);
  for (int i = 0; i < size; i++) {
    solver.perm_in[order[i]] = i + 1;
    for (int p = rowStart[i]; p < rowStart[i + 1] && (!solver.sym || columns[p] <= i); p++, solver.nnz++) {
      solver.irn[solver.nnz] = i + 1;
      solver.jcn[solver.nnz] = columns[p] + 1;
      for (int part = 0; part < parts; part++) a[parts * solver.nnz + part] = values[(size_t)part * entries + p];
    }
  }
  free(columns);
  free(values);

  run(&solver, 1);
  double seconds = run(&solver, 2);
  printf("{\"seconds\": %g, \"peak\": %ld}\n", seconds, peakBytes());
  return 0;
}
