/* A ring of items that each hold their own link. */
#ifndef SERVER_LIST_H
#define SERVER_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* A head has no item. A link that is zeroed is in no list. */
typedef struct list_link {
    struct list_link *previous, *next;
    void *item;
} list_link;

static inline void list_start(list_link *head) {
    *head = (list_link){head, head, NULL};
}

static inline void list_append(list_link *head, list_link *link, void *item) {
    *link = (list_link){head->previous, head, item};
    head->previous->next = link;
    head->previous = link;
}

/* Returns whether it was in a list. */
static inline bool list_remove(list_link *link) {
    if (!link->next)
        return false;
    link->previous->next = link->next;
    link->next->previous = link->previous;
    *link = (list_link){0};
    return true;
}

#endif
