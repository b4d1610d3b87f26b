sawplan_layer(job
  SOURCES crossing.c setup.c verify.c blank.c check.c defaults.c fit.c from_above.c plan.c target.c warnings.c
  USES base geometry machine block simulate slice mill)
