/* The two things that wait in the store for a worker. They share their states and the form of their ids. */
#ifndef SERVER_WORK_KIND_H
#define SERVER_WORK_KIND_H

typedef enum { WORK_JOB, WORK_VERIFICATION, WORK_KIND_COUNT } work_kind;

/* "job" and "verification". */
extern const char *const work_kind_names[WORK_KIND_COUNT];

#endif
