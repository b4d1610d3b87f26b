/* The commands of the sawplan binary. Each returns the exit status. */
#ifndef SERVER_COMMANDS_H
#define SERVER_COMMANDS_H

#include "commands/options.h"
#include "queue/run_job.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

int command_plan(const options *chosen, const site *shop);
int command_verify(const options *chosen, const site *shop);
int command_serve(const options *chosen, const site *shop);
int command_backup(const options *chosen, const site *shop);
int command_copy(const options *chosen, const site *shop);
int command_health(const options *chosen, const site *shop);

/* Logs and frees the problem, and returns the exit status for it. */
int fail_with(const char *subject, problem *why);

/* The site that the options describe, or NULL after logging what is wrong. The caller frees it. */
site *load_site(const options *chosen);

/* Opens a file that the user named, or logs why not. `limit_flag` is the flag that sets `max_bytes`. */
bool open_input(const char *path, size_t max_bytes, const char *limit_flag, file_view *view);

/* Reads the job and opens its meshes, which stay open only if it returns EXIT_DONE. */
int read_request(const options *chosen, const site *shop, file_view meshes[], job_request *request);

/* Up to MAX_ARTIFACTS files. Returns the exit status. */
int write_results(const char *folder, const artifact *files, size_t count);

#endif
