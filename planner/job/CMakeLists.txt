sawplan_layer(job
  SOURCES blank.c check.c defaults.c driver.c file_frame.c fit.c placement.c plan.c
          room.c setup.c totals.c verify.c warnings.c
  USES base geometry target stock machine operations simulate)
