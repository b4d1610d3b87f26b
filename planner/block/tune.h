#include <stdlib.h>
#define P(name, d)                                                                                           \
    ({                                                                                                       \
        static double v = -1e300;                                                                            \
        if (v == -1e300) {                                                                                   \
            const char *s = getenv(#name);                                                                   \
            v = s ? atof(s) : (d);                                                                           \
        }                                                                                                    \
        v;                                                                                                   \
    })
