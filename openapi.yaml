openapi: 3.1.0
info:
  title: sawplan
  version: 0.1.0
  summary: Plans how a circular saw roughs a stone block.
  description: |
    Lengths are millimetres, times minutes and angles degrees. Every point is in the job frame: right-handed,
    Z up, with its origin at the centre of the blank's underside.

    Every GET also answers HEAD. Every reply has `X-Request-Id`, which repeats the request's own if that is up
    to 64 letters, digits and `-_.:`. A request body may have `Content-Encoding: gzip`. Later versions may add
    fields and codes, so ignore those that you do not know.
servers:
  - url: http://127.0.0.1:8080
security:
  - key: []
  - {}
tags:
  - {name: jobs, description: Submitting and following jobs}
  - {name: results, description: The files of a job that has succeeded}
  - {name: verifications, description: Programs that are simulated in the background}
  - {name: meshes, description: 'Targets and scanned blanks, kept by their hash'}
  - {name: service, description: 'Machines, probes and metrics'}

paths:
  /v1/jobs:
    post:
      tags: [jobs]
      operationId: submitJob
      summary: Submit a job
      description: A 202 means that the job and its files are on disk.
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - name: Idempotency-Key
          in: header
          description: |
            With the same job text and files, gives the job that the key made before; with others, a 422.
            A key belongs to its caller and lasts as long as its job.
          schema: {type: string, minLength: 1, maxLength: 255}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Job'}
            example:
              reference: WO-2210
              blank: {size_mm: [340, 300, 380]}
              target: {ellipsoid: {radii_mm: [140, 120, 170]}}
              saw: {diameter_mm: 1200, kerf_mm: 7, rpm: 700, feed_mm_min: 180}
              operations: [{type: block, effort: draft}]
          multipart/form-data:
            schema:
              type: object
              required: [job]
              properties:
                job: {$ref: '#/components/schemas/Job'}
                target: {type: string, format: binary, description: The target's mesh file}
                blank: {type: string, format: binary, description: A scanned blank's mesh file}
      responses:
        '200':
          description: The job ended within the preferred wait. See `state` for how.
          headers:
            Location: {required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Status'}
        '202':
          description: Accepted
          headers:
            Location: {required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Status'}
        '413': {$ref: '#/components/responses/Problem'}
        '422': {$ref: '#/components/responses/Problem'}
        '429': {$ref: '#/components/responses/Later'}
        '507': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
    get:
      tags: [jobs]
      operationId: listJobs
      summary: List jobs, newest first
      description: Jobs that arrive meanwhile do not shift the pages.
      parameters:
        - {name: state, in: query, schema: {$ref: '#/components/schemas/State'}}
        - {name: reference, in: query, description: The whole reference, schema: {type: string}}
        - name: search
          in: query
          description: An id, or part of a reference with A to Z in either case. It uses no index.
          schema: {type: string}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 50}}
        - {name: cursor, in: query, description: The last page's `next`, schema: {type: string}}
      responses:
        '200':
          description: One page
          content:
            application/json:
              schema:
                type: object
                required: [jobs, next]
                properties:
                  jobs: {type: array, items: {$ref: '#/components/schemas/Status'}}
                  next: {type: [string, 'null']}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [jobs]
      operationId: getJob
      summary: A job's status
      parameters: [{$ref: '#/components/parameters/Prefer'}]
      responses:
        '200': {$ref: '#/components/responses/Status'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [jobs]
      operationId: deleteJob
      summary: Delete a job with its results and verifications, stopping what runs
      responses:
        '204': {description: Deleted}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/cancel:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    post:
      tags: [jobs]
      operationId: cancelJob
      summary: Cancel a queued or running job
      description: Cancelling twice is no fault. A job that has succeeded or failed gives 409.
      responses:
        '200': {$ref: '#/components/responses/Status'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/events:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [jobs]
      operationId: followJob
      summary: A job's progress as server-sent events
      description: |
        Each event's `data` is the whole status. One comes at once and one after each change, and the stream
        closes after the job's end. If it closes sooner, connect again.
      responses:
        '200':
          description: The stream
          content:
            text/event-stream: {schema: {type: string}}
        '503': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/plan:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getPlan
      summary: The plan
      responses:
        '200':
          description: It holds no id or time, so one job always gives the same bytes.
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Plan'}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/gcode:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getProgram
      summary: The program
      parameters:
        - name: post
          in: query
          schema: {type: string, enum: [linuxcnc, siemens, fanuc, heidenhain, kuka, apt], default: linuxcnc}
      responses:
        '200':
          description: In the controller's dialect
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            text/plain: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/cuts.csv:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getCuts
      summary: The cut list
      responses:
        '200':
          description: A row for each cut, and for each round of a comb. A reference that looks like a formula gets an apostrophe before it.
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            text/csv: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/sheet:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getSheet
      summary: The operator's sheet
      responses:
        '200':
          description: For printing on A4
          content:
            text/html: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/stock.stl:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getStock
      summary: The stone that is left
      parameters:
        - name: after
          in: query
          description: The stone after this cut; 0 gives the blank. Left out, at the program's end.
          schema: {type: integer, minimum: 0}
        - $ref: '#/components/parameters/Operation'
      responses:
        '200':
          description: A closed binary STL in the job frame
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            model/stl: {schema: {type: string, format: binary}}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/leftover.ply:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    get:
      tags: [results]
      operationId: getLeftover
      summary: The target, with the stone that is left over each vertex
      parameters: [{$ref: '#/components/parameters/Operation'}]
      responses:
        '200':
          description: Binary PLY in the job frame. Each vertex has that depth as `quality`, and as a colour.
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            application/octet-stream: {schema: {type: string, format: binary}}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/verify:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    post:
      tags: [jobs]
      operationId: verifyProgram
      summary: Simulate any program on a job's blank, target and machine
      description: |
        The job may be in any state. The reply waits for the simulation, and nothing is stored. The simulation
        stops if the client closes its connection, and with 404 if the job is deleted.
      parameters:
        - $ref: '#/components/parameters/SawTool'
        - $ref: '#/components/parameters/MillTool'
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: "G21 G90\nG0 Z1400\nM2\n"
          multipart/form-data:
            schema:
              type: object
              properties:
                file: {type: string, format: binary, description: 'One part, of any name'}
      responses:
        '200':
          description: The report, also for a program with errors
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Verification'}
        '422': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/jobs/{id}/verifications:
    parameters: [{$ref: '#/components/parameters/JobId'}]
    post:
      tags: [verifications]
      operationId: submitVerification
      summary: Simulate any program in the background
      description: |
        The job may be in any state. A 202 means that the program is on disk. It queues as a job of priority 0
        does. A job at its limit of verifications loses the oldest that has ended; if none has, the answer is 429.
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/SawTool'
        - $ref: '#/components/parameters/MillTool'
        - name: reference
          in: query
          description: The caller's name for it, such as the program's file name, of up to 1023 bytes
          schema: {type: string, minLength: 1}
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: "G21 G90\nG0 Z1400\nM2\n"
          multipart/form-data:
            schema:
              type: object
              properties:
                file: {type: string, format: binary, description: 'One part, of any name'}
      responses:
        '200':
          description: It ended within the preferred wait. See `state` for how.
          headers:
            Location: {required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/VerificationStatus'}
        '202':
          description: Accepted
          headers:
            Location: {required: true, schema: {type: string}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/VerificationStatus'}
        '413': {$ref: '#/components/responses/Problem'}
        '422': {$ref: '#/components/responses/Problem'}
        '429': {$ref: '#/components/responses/Later'}
        '507': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
    get:
      tags: [verifications]
      operationId: listVerifications
      summary: A job's verifications, newest first
      responses:
        '200':
          description: All of them
          content:
            application/json:
              schema:
                type: object
                required: [verifications]
                properties:
                  verifications: {type: array, items: {$ref: '#/components/schemas/VerificationStatus'}}
        default: {$ref: '#/components/responses/Problem'}
  /v1/verifications/{id}:
    parameters: [{$ref: '#/components/parameters/VerificationId'}]
    get:
      tags: [verifications]
      operationId: getVerification
      summary: A verification's status
      parameters: [{$ref: '#/components/parameters/Prefer'}]
      responses:
        '200': {$ref: '#/components/responses/VerificationStatus'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [verifications]
      operationId: deleteVerification
      summary: Delete a verification with its program and report, stopping it if it runs
      responses:
        '204': {description: Deleted}
        default: {$ref: '#/components/responses/Problem'}
  /v1/verifications/{id}/cancel:
    parameters: [{$ref: '#/components/parameters/VerificationId'}]
    post:
      tags: [verifications]
      operationId: cancelVerification
      summary: Cancel a queued or running verification
      description: Cancelling twice is no fault. One that has succeeded or failed gives 409.
      responses:
        '200': {$ref: '#/components/responses/VerificationStatus'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/verifications/{id}/events:
    parameters: [{$ref: '#/components/parameters/VerificationId'}]
    get:
      tags: [verifications]
      operationId: followVerification
      summary: A verification's progress as server-sent events
      description: Each event's `data` is the whole status, as for a job.
      responses:
        '200':
          description: The stream
          content:
            text/event-stream: {schema: {type: string}}
        '503': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/verifications/{id}/report:
    parameters: [{$ref: '#/components/parameters/VerificationId'}]
    get:
      tags: [verifications]
      operationId: getVerificationReport
      summary: The report of a verification that has succeeded
      responses:
        '200':
          description: The report, also for a program with errors
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Verification'}
        '304': {$ref: '#/components/responses/Unchanged'}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/verifications/{id}/program:
    parameters: [{$ref: '#/components/parameters/VerificationId'}]
    get:
      tags: [verifications]
      operationId: getVerificationProgram
      summary: The program, as it was sent
      responses:
        '200':
          description: In any state
          headers: {ETag: {required: true, schema: {type: string}}}
          content:
            text/plain: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/meshes:
    post:
      tags: [meshes]
      operationId: uploadMesh
      summary: Upload a mesh
      description: STL, 3MF, OBJ, PLY, OFF or XYZ, also in a gzip or zip file. The content tells the format.
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema: {type: string, format: binary}
          multipart/form-data:
            schema:
              type: object
              properties:
                file: {type: string, format: binary, description: 'One part, of any name'}
      responses:
        '200': {$ref: '#/components/responses/Mesh'}
        '201': {$ref: '#/components/responses/Mesh'}
        '413': {$ref: '#/components/responses/Problem'}
        '415': {$ref: '#/components/responses/Problem'}
        '422': {$ref: '#/components/responses/Problem'}
        '507': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/meshes/{id}:
    parameters: [{$ref: '#/components/parameters/MeshId'}]
    get:
      tags: [meshes]
      operationId: getMesh
      summary: What a mesh holds
      responses:
        '200': {$ref: '#/components/responses/Mesh'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      tags: [meshes]
      operationId: deleteMesh
      summary: Delete a mesh that no stored job names
      responses:
        '204': {description: Deleted}
        '409': {$ref: '#/components/responses/Problem'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/meshes/{id}/preview.stl:
    parameters: [{$ref: '#/components/parameters/MeshId'}]
    get:
      tags: [meshes]
      operationId: getPreview
      summary: A lighter copy, for showing
      responses:
        '200':
          description: Up to 150,000 triangles, about the centre of the bounds. A cloud's have no size.
          content:
            model/stl: {schema: {type: string, format: binary}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/machines:
    get:
      tags: [service]
      operationId: listMachines
      summary: The built-in machines and the site's own
      responses:
        '200':
          description: Each with every field
          content:
            application/json:
              schema:
                type: object
                required: [default, machines]
                properties:
                  default: {type: string, description: The machine of a job that names none}
                  machines: {type: array, items: {$ref: '#/components/schemas/Machine'}}
        default: {$ref: '#/components/responses/Problem'}
  /healthz:
    get:
      tags: [service]
      operationId: getHealth
      summary: Whether the process answers
      security: []
      responses:
        '200': {$ref: '#/components/responses/Well'}
        default: {$ref: '#/components/responses/Problem'}
  /readyz:
    get:
      tags: [service]
      operationId: getReadiness
      summary: Whether it takes jobs
      description: 503 while it stops, or when its store does not answer.
      security: []
      responses:
        '200': {$ref: '#/components/responses/Well'}
        '503': {$ref: '#/components/responses/Later'}
        default: {$ref: '#/components/responses/Problem'}
  /metrics:
    get:
      tags: [service]
      operationId: getMetrics
      summary: Counters for Prometheus
      responses:
        '200':
          description: The text format, version 0.0.4
          content:
            text/plain: {schema: {type: string}}
        default: {$ref: '#/components/responses/Problem'}
  /openapi.yaml:
    get:
      tags: [service]
      operationId: getSpecification
      summary: This document
      security: []
      responses:
        '200':
          description: OpenAPI 3.1
          content:
            application/yaml: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /:
    get:
      tags: [service]
      operationId: getPage
      summary: The web page
      security: []
      responses:
        '200':
          description: It uses only this API
          content:
            text/html: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /app.js:
    get:
      tags: [service]
      operationId: getScript
      summary: The page's script
      security: []
      responses:
        '200':
          description: The script
          content:
            text/javascript: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}
  /app.css:
    get:
      tags: [service]
      operationId: getStyles
      summary: The page's styles
      security: []
      responses:
        '200':
          description: The styles
          content:
            text/css: {schema: {type: string}}
        '304': {$ref: '#/components/responses/Unchanged'}
        default: {$ref: '#/components/responses/Problem'}

webhooks:
  jobEnded:
    post:
      operationId: jobEnded
      summary: Sent to a job's `webhook_url` when it ends
      description: |
        Signed as Standard Webhooks specifies. Any answer but 2xx is retried with back-off for about a day,
        except 410. It may arrive twice, with the same `webhook-id`.
      parameters:
        - {name: webhook-id, in: header, required: true, schema: {type: string}}
        - {name: webhook-timestamp, in: header, required: true, schema: {type: string}}
        - {name: webhook-signature, in: header, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/JobEvent'}
      responses:
        2XX: {description: Delivered}

components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: Needed when the server has `--api-keys`. The role `read` may only GET.
  parameters:
    JobId: {name: id, in: path, required: true, schema: {type: string, pattern: '^[0-9a-f]{32}$'}}
    VerificationId: {name: id, in: path, required: true, schema: {type: string, pattern: '^[0-9a-f]{32}$'}}
    SawTool:
      name: saw_tool
      in: query
      description: The program's T number for the saw
      schema: {type: integer, minimum: 1, maximum: 9999999, default: 1}
    MillTool:
      name: mill_tool
      in: query
      description: The program's T number for the mill, which must differ from the saw's
      schema: {type: integer, minimum: 1, maximum: 9999999, default: 2}
    MeshId: {name: id, in: path, required: true, schema: {type: string, pattern: '^[0-9a-f]{64}$'}}
    Operation:
      name: operation
      in: query
      description: Simulate the program up to the end of this operation
      schema: {type: integer, minimum: 1}
    Prefer:
      name: Prefer
      in: header
      description: Holds the reply until the work ends, for up to 300 seconds. A busy server may answer sooner.
      schema: {type: string}
      example: wait=30
  responses:
    Status:
      description: The job's status
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Status'}
    VerificationStatus:
      description: The verification's status
      content:
        application/json:
          schema: {$ref: '#/components/schemas/VerificationStatus'}
    Mesh:
      description: The mesh. An upload gives 201 if it is new.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Mesh'}
    Well:
      description: All is well
      content:
        application/json:
          schema:
            type: object
            required: [status, version]
            properties:
              status: {type: string, enum: [ok]}
              version: {type: string}
    Unchanged: {description: '`If-None-Match` holds the ETag'}
    Problem:
      description: A refusal. Nothing was stored.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Later:
      description: Send it again later. Nothing was stored.
      headers:
        Retry-After: {required: true, description: Seconds, schema: {type: integer}}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}

  schemas:
    Vector: {type: array, items: {type: number}, minItems: 3, maxItems: 3, description: '[x, y, z]'}
    Range: {type: [array, 'null'], items: {type: number}, minItems: 2, maxItems: 2, description: '[least, greatest]'}
    Transform:
      type: array
      description: 4 × 4, as rows
      minItems: 4
      maxItems: 4
      items: {type: array, items: {type: number}, minItems: 4, maxItems: 4}
    Box:
      type: object
      required: [min, max]
      properties:
        min: {$ref: '#/components/schemas/Vector'}
        max: {$ref: '#/components/schemas/Vector'}
    Units: {type: string, enum: [mm, cm, m, in], default: mm, description: A 3MF's own unit wins}
    Up: {type: string, enum: [z, y], default: z, description: '`y` maps (x, y, z) to (x, −z, y)'}
    State: {type: string, enum: [queued, running, succeeded, failed, cancelled]}
    Warning:
      type: object
      required: [code, detail]
      properties:
        code: {type: string}
        detail: {type: string}
    Problem:
      type: object
      description: RFC 9457
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code:
          type: string
          enum: [bad_request, invalid_json, invalid_multipart, invalid_parameter, unauthorized, forbidden,
                 not_found, method_not_allowed, job_not_succeeded, job_ended, mesh_in_use, limit_exceeded,
                 unsupported_format, unsupported_encoding, invalid_job, invalid_mesh, target_outside_blank,
                 invalid_program, program_unsound,
                 idempotency_conflict, time_limit, job_crashed, queue_full, internal_error, out_of_memory,
                 unavailable, storage_full]
        detail: {type: string}
        errors:
          type: array
          description: Every fault of a job, up to 64
          items:
            type: object
            required: [pointer, detail]
            properties:
              pointer: {type: string, description: RFC 6901}
              detail: {type: string}
      examples:
        - type: urn:sawplan:problem:invalid_job
          title: The job is not valid
          status: 422
          code: invalid_job
          detail: '/saw/kerf_mm: is required'
          errors: [{pointer: /saw/kerf_mm, detail: is required}]
    Mesh:
      type: object
      required: [id, format, triangles, bounds, watertight, warnings]
      properties:
        id: {type: string, description: The SHA-256 of the file}
        format: {type: string, enum: [stl, 3mf, obj, ply, 'off', xyz]}
        triangles: {type: integer, description: 0 for a point cloud}
        bounds: {$ref: '#/components/schemas/Box', description: In the file's units; millimetres for 3MF}
        watertight: {type: boolean}
        warnings: {type: array, items: {$ref: '#/components/schemas/Warning'}}
      examples:
        - id: 9f2c5be1f0a34d7c8a61b0e95d4f7a2c3e8b6d10c47f95a2e1d08b3c6a7f4e59
          format: stl
          triangles: 12
          bounds: {min: [0, 0, 0], max: [20, 30, 40]}
          watertight: true
          warnings: []
    Status:
      type: object
      required: [id, reference, state, progress, priority, created_at, started_at, finished_at, totals, error,
                 attempts, webhook, links]
      properties:
        id: {type: string}
        reference: {type: [string, 'null']}
        state: {$ref: '#/components/schemas/State'}
        progress: {type: number, minimum: 0, maximum: 1}
        priority: {type: integer}
        created_at: {type: string, format: date-time}
        started_at: {type: [string, 'null'], format: date-time}
        finished_at: {type: [string, 'null'], format: date-time}
        totals: {oneOf: [{$ref: '#/components/schemas/Totals'}, {type: 'null'}]}
        error: {oneOf: [{$ref: '#/components/schemas/Problem'}, {type: 'null'}], description: Why it failed}
        attempts: {type: integer, description: How often a worker has taken it}
        webhook:
          type: [object, 'null']
          required: [state, attempts]
          properties:
            state: {type: string, enum: [pending, delivered, failed]}
            attempts: {type: integer}
        links:
          type: object
          description: Paths on this server
          properties:
            verifications: {type: string, description: 'Lists the job''s verifications, and takes a new one'}
          additionalProperties: {type: string}
    VerificationStatus:
      type: object
      description: '`succeeded` means that there is a report. Whether the program is sound is in `summary`.'
      required: [id, job, reference, state, progress, saw_tool, mill_tool, program_bytes, created_at, started_at,
                 finished_at, summary, error, attempts, links]
      properties:
        id: {type: string}
        job: {type: string, description: The id of its job}
        reference: {type: [string, 'null']}
        state: {$ref: '#/components/schemas/State'}
        progress: {type: number, minimum: 0, maximum: 1}
        saw_tool: {type: integer}
        mill_tool: {type: integer}
        program_bytes: {type: integer}
        created_at: {type: string, format: date-time}
        started_at: {type: [string, 'null'], format: date-time}
        finished_at: {type: [string, 'null'], format: date-time}
        summary:
          type: [object, 'null']
          required: [sound, errors, warnings]
          properties:
            sound: {type: boolean}
            errors: {type: integer, description: How many the report lists}
            warnings: {type: integer, description: How many the report lists}
        error: {oneOf: [{$ref: '#/components/schemas/Problem'}, {type: 'null'}], description: Why it failed}
        attempts: {type: integer, description: How often a worker has taken it}
        links: {type: object, additionalProperties: {type: string}, description: Paths on this server}
    JobEvent:
      type: object
      required: [type, timestamp, data]
      properties:
        type: {type: string, enum: [job.succeeded, job.failed, job.cancelled]}
        timestamp: {type: string, format: date-time}
        data: {$ref: '#/components/schemas/Status'}

    Job:
      type: object
      description: |
        `blank`, `target` and four fields of `saw` are required, unless the server's `--defaults` or a file
        gives them. An unknown field is a fault. Outside `machine`, null is the same as leaving a field out.
      additionalProperties: false
      properties:
        reference: {type: [string, 'null'], description: 'The caller''s order number, up to 1023 bytes'}
        priority: {type: integer, default: 0, description: Higher runs first}
        webhook_url: {type: [string, 'null'], description: Told when the job ends; `--webhook-allow` must cover it}
        blank: {$ref: '#/components/schemas/Blank'}
        target: {$ref: '#/components/schemas/Target'}
        saw: {$ref: '#/components/schemas/Saw'}
        machine: {oneOf: [{type: string}, {$ref: '#/components/schemas/Machine'}], default: bridge-5x}
        milling: {$ref: '#/components/schemas/Milling'}
        operations:
          type: array
          description: Run in order, each on the stone that the last one left. Left out, one `block`.
          minItems: 1
          items: {$ref: '#/components/schemas/Operation'}
        verify: {type: boolean, default: false, description: 'Simulate the program, and fail the job if it has an error'}
    Blank:
      type: object
      description: Has one of `size_mm`, `cylinder`, `margin_mm` and `mesh`.
      additionalProperties: false
      properties:
        size_mm: {$ref: '#/components/schemas/Vector'}
        cylinder:
          type: object
          additionalProperties: false
          properties:
            diameter_mm: {type: number}
            height_mm: {type: number}
        margin_mm: {type: number, minimum: 0, description: 'The smallest box round the envelope, plus this'}
        mesh: {type: string, description: 'The id of a scanned block, or of an earlier plan''s `stock.stl`'}
        shape:
          type: string
          enum: [hull, exact]
          default: hull
          description: Whether the mesh is taken as its convex hull, or as it is. `exact` needs a closed mesh
        units: {$ref: '#/components/schemas/Units'}
        scale: {type: number, default: 1}
        up: {$ref: '#/components/schemas/Up'}
        rotate_deg: {$ref: '#/components/schemas/Vector', description: 'Turns a mesh about X, then Y, then Z, before it is placed'}
        placement: {type: string, enum: [base, as_is], default: base}
        density_kg_m3: {type: number, default: 2700}
        origin_on_table_mm: {$ref: '#/components/schemas/Vector', description: The job frame's place on the table}
    Target:
      type: object
      description: Has one of `mesh`, `sphere` and `ellipsoid`, or none when its file comes with the job.
      additionalProperties: false
      properties:
        mesh: {type: string, description: A mesh's id}
        sphere:
          type: object
          additionalProperties: false
          properties:
            radius_mm: {type: number}
        ellipsoid:
          type: object
          additionalProperties: false
          properties:
            radii_mm: {$ref: '#/components/schemas/Vector'}
        units: {$ref: '#/components/schemas/Units'}
        scale: {type: number, default: 1}
        up: {$ref: '#/components/schemas/Up'}
        envelope: {type: string, enum: [hull, sphere, ellipsoid], default: hull, description: What block cuts go round}
        placement: {type: string, enum: [base, center, as_is, fit], default: base}
        transform:
          oneOf: [{$ref: '#/components/schemas/Transform'}, {type: 'null'}]
          description: |
            An earlier plan's, instead of `units`, `scale`, `up` and `placement`. It puts the target in a mesh
            blank's own frame, so the target turns and moves with that blank.
        allowance_mm: {type: number, minimum: 0, default: 3, description: No tool comes nearer to the target}
    Saw:
      type: object
      additionalProperties: false
      properties:
        diameter_mm: {type: number}
        kerf_mm: {type: number, minimum: 0}
        rpm: {type: number}
        feed_mm_min: {type: number}
        flange_diameter_mm: {type: number, description: 'Left out, a quarter of the diameter'}
        flange_thickness_mm: {type: number, default: 25}
        clearance_mm: {type: number, default: 5, description: Feed starts this far before the blade touches}
        overrun_mm: {type: number, default: 2, description: The rim passes this far beyond the section}
        max_pass_depth_mm: {type: [number, 'null'], description: The greatest breadth of new stone in a feed move}
        max_area_rate_mm2_min: {type: [number, 'null'], description: The greatest breadth × feed}
        hinge_mm: {type: number, default: 0, description: A strip left uncut for breaking the offcut off}
    Milling:
      type: object
      description: Step-over × depth × feed is the rate that sawing has to beat.
      additionalProperties: false
      properties:
        diameter_mm: {type: number, default: 30}
        depth_mm: {type: number, default: 2}
        feed_mm_min: {type: number, default: 4000}
        rpm: {type: number, default: 6000}
        stepover_mm: {type: number, description: 'Left out, the diameter'}
        corner_radius_mm: {type: number, default: 0}
        length_mm: {type: number, default: 250, description: From the tip to the motor}
        flute_mm: {type: [number, 'null'], description: How far above its tip the mill may cut}
        real_path: {type: boolean, default: false, description: Also time a real path that mills the whole blank}
    Machine:
      type: object
      description: |
        The machine that `name` names, with any field overridden. Null means no such limit, part or time. Travel,
        floors and obstacles are in the table frame. With every field given, the name need not be known; `posts`
        and `break_off_mm3_min` may still be left out.
      additionalProperties: false
      properties:
        name: {type: string}
        tilt_deg: {$ref: '#/components/schemas/Range'}
        rotation_deg: {$ref: '#/components/schemas/Range'}
        travel_mm:
          type: [object, 'null']
          additionalProperties: false
          properties:
            x: {$ref: '#/components/schemas/Range'}
            y: {$ref: '#/components/schemas/Range'}
            z: {$ref: '#/components/schemas/Range'}
        floor_mm: {type: [number, 'null'], description: The lowest that the blade goes}
        head_floor_mm: {type: [number, 'null'], description: The lowest that the rest of the head goes}
        motor:
          type: [object, 'null']
          additionalProperties: false
          properties:
            diameter_mm: {type: number}
            length_mm: {type: number}
        guard:
          type: [object, 'null']
          additionalProperties: false
          properties:
            thickness_mm: {type: number}
            margin_mm: {type: number}
        obstacles: {type: array, maxItems: 32, items: {$ref: '#/components/schemas/Box'}}
        rapid_mm_min: {type: [number, 'null']}
        rotary_deg_min: {type: [number, 'null']}
        pause_min: {type: [number, 'null'], description: To clear an offcut. With null it vanishes once it is free}
        spin_up_min: {type: [number, 'null']}
        tool_change_min: {type: [number, 'null']}
        break_off_mm3_min: {type: [number, 'null'], default: 3000000, description: How fast fins are knocked off by hand}
        posts: {type: object, additionalProperties: {$ref: '#/components/schemas/PostSettings'}}
    PostSettings:
      type: object
      additionalProperties: false
      properties:
        start_block: {type: [string, 'null']}
        end_block: {type: [string, 'null']}
        work_offset: {type: [string, 'null']}
        coolant_on: {type: [string, 'null']}
        coolant_off: {type: [string, 'null']}
        axes:
          type: object
          description: For x, y, z, a and c. The controller is sent sign × value + offset.
          additionalProperties:
            type: object
            additionalProperties: false
            properties:
              letter: {type: [string, 'null']}
              sign: {type: number}
              offset: {type: number}
    Operation:
      type: object
      description: |
        Each type takes only its own fields. `block` has `strategy` to `max_cuts`; with neither goal it seeks the
        least of cycle time + leftover ÷ milling rate. `comb` also takes `effort` and `seed`; without `cleared` it seeks
        the least `to_shape_min`.
      additionalProperties: false
      properties:
        type: {type: string, enum: [block, slice, mill, comb], default: block}
        strategy: {type: string, enum: [optimized, farthest_corner], default: optimized}
        effort: {type: string, enum: [draft, normal, thorough], default: normal}
        seed: {type: integer, minimum: 0, default: 0}
        removal: {type: [number, 'null'], description: The share of the waste to remove in the least time}
        max_cuts: {type: [integer, 'null'], description: Remove the most in this many cuts}
        step_mm: {type: [number, 'null'], description: 'slice: between planes. Left out, the kerf'}
        cusp_mm: {type: [number, 'null'], description: 'slice: sets the step by the height of its ridges'}
        tolerance_mm: {type: number, default: 0.1, description: 'slice: how far a pass may run above its lowest'}
        direction_deg: {type: [number, 'null'], description: 'slice, mill: at 0 passes run along X. Left out, the best'}
        to_z_mm: {type: [number, 'null'], description: 'slice, mill: the lowest that the tool goes'}
        region: {oneOf: [{$ref: '#/components/schemas/Outline'}, {type: 'null'}], description: 'mill: the area to clear'}
        islands: {type: [array, 'null'], items: {$ref: '#/components/schemas/Outline'}, description: 'mill: areas to leave'}
        minimize: {type: string, enum: [time, length, passes], default: time, description: mill}
        fin_mm: {type: number, default: 12, minimum: 1, maximum: 1000, description: 'comb: the thickest fin that can be broken off'}
        tilt_deg: {type: [number, 'null'], description: 'comb: the one tilt of every kerf; 90 gives level kerfs'}
        cleared: {type: [number, 'null'], description: 'comb: the share of the waste to reach in the least time'}
    Outline: {type: array, minItems: 3, items: {type: array, items: {type: number}, minItems: 2, maxItems: 2}}
    StockLeft:
      type: object
      required: [max_mm, mean_mm]
      properties:
        max_mm: {type: number}
        mean_mm: {type: number}
    Orientation:
      type: object
      required: [direction_deg, passes, minutes]
      properties:
        direction_deg: {type: number}
        passes: {type: integer}
        minutes: {type: number}

    Totals:
      type: object
      description: |
        `excess_mm3` to `stock_max_mm` are measured against the target itself. Only a job that release 0.1.0 planned
        lacks them. `removal`, `leftover_mm3` and `total_min` count only the stone outside the envelope.
      required: [cuts, removed_mm3, removal, nominal_min, cutting_min, cycle_min, rate_mm3_min, dust_mm3,
                 leftover_mm3, total_min, milling]
      properties:
        excess_mm3: {type: number, description: 'The stone at the end − the target, with the allowance'}
        cleared: {type: number, description: 1 − excess ÷ waste}
        to_shape_min: {type: number, description: Cycle + hand work + excess ÷ the nominal milling rate}
        hand_min: {type: number, description: The fins' volume ÷ `machine.break_off_mm3_min`}
        waste_mm3: {type: number, description: Blank − target}
        stock_p95_mm: {type: number, description: 'From the stone''s surface to the target: the 95th percentile by area'}
        stock_max_mm: {type: number, description: The greatest such distance}
        cuts: {type: integer}
        removed_mm3: {type: number, description: By block cuts}
        removal: {type: number, description: That ÷ the blank's stone outside the envelope}
        nominal_min: {type: number, description: Σ width ÷ feed}
        cutting_min: {type: number, description: Feed moves}
        cycle_min: {type: number, description: 'The whole program, with rapids, turns and pauses'}
        rate_mm3_min: {type: number}
        dust_mm3: {type: number}
        leftover_mm3: {type: number, description: The stone at the end that lies outside the envelope}
        total_min: {type: number, description: 'Cycle time, plus milling the leftover'}
        milling:
          type: object
          description: Milling what all operations remove, at the nominal rate
          required: [minutes, speedup, saved_min]
          properties:
            minutes: {type: number}
            speedup: {type: number}
            saved_min: {type: number}
            real_minutes: {type: [number, 'null'], description: With `milling.real_path`}
            real_removed_mm3: {type: [number, 'null']}
    Plan:
      type: object
      required: [totals, warnings, job, blank, target, operations]
      properties:
        totals: {$ref: '#/components/schemas/Totals'}
        warnings: {type: array, items: {$ref: '#/components/schemas/Warning'}}
        verification: {$ref: '#/components/schemas/Verification', description: If the job asked for it}
        job: {$ref: '#/components/schemas/Job', description: With every default filled in. It can be posted again.}
        blank:
          type: object
          required: [volume_mm3, bounds, faces]
          properties:
            volume_mm3: {type: number}
            bounds: {$ref: '#/components/schemas/Box'}
            convex: {type: boolean, description: Whether the blank fills all that lies behind its faces}
            faces:
              type: array
              description: The blank lies behind all of these planes
              items:
                type: object
                required: [normal, offset_mm]
                properties:
                  normal: {$ref: '#/components/schemas/Vector'}
                  offset_mm: {type: number}
        target:
          type: object
          required: [transform, envelope, room_mm]
          properties:
            transform: {$ref: '#/components/schemas/Transform', description: From the file's coordinates to the job frame}
            volume_mm3: {type: number, description: 'Of the target itself, with its holes closed'}
            envelope:
              type: object
              required: [type, volume_mm3]
              properties:
                type: {type: string, enum: [hull, sphere, ellipsoid]}
                volume_mm3: {type: number}
                center: {$ref: '#/components/schemas/Vector'}
                radius_mm: {type: number}
                semi_axes: {type: array, items: {$ref: '#/components/schemas/Vector'}}
            room_mm: {type: number, description: To the nearest face of the blank that it does not stand on}
        operations: {type: array, items: {$ref: '#/components/schemas/OperationResult'}}
    Verification:
      type: object
      required: [sound, removed_mm3, cutting_min, cycle_min, tolerance_mm, stock_left, findings, more_findings]
      properties:
        sound: {type: boolean, description: No finding is an error}
        removed_mm3: {type: number, description: With the pieces that came free}
        cutting_min: {type: number}
        cycle_min: {type: number}
        tolerance_mm: {type: number, description: Within which curved faces were followed}
        stock_left: {$ref: '#/components/schemas/StockLeft', description: Over the target's vertices}
        findings:
          type: array
          items:
            type: object
            required: [kind, severity, line, point, depth_mm, detail]
            properties:
              kind:
                type: string
                enum: [gouge, rapid_into_stock, collision, side_load, over_travel, spindle_off, allowance, speed,
                       unsafe_pause, no_kerf, not_simulated, pass_depth, area_rate, mill_load, flute_length,
                       ramp_angle, tool_change, unsafe_end, no_end, no_moves, loose_piece, tipping]
              severity: {type: string, enum: [error, warning]}
              line: {type: integer, description: From 1}
              point: {$ref: '#/components/schemas/Vector'}
              depth_mm: {type: number, description: Degrees for a rotary axis out of range}
              detail: {type: string}
        more_findings: {type: boolean, description: A kind reached its limit and was not looked for any further}
    OperationResult:
      type: object
      required: [type, cutting_min, cycle_min]
      properties:
        type: {type: string, enum: [block, slice, mill, comb]}
        cutting_min: {type: number}
        cycle_min: {type: number}
        hand_min: {type: number, description: To break its fins off}
        removed_mm3: {type: number}
        excess_mm3: {type: number, description: The stone after it − the target}
        direction_deg: {type: number, description: 'slice, mill'}
        passes: {type: integer, description: 'slice, mill'}
        path_mm: {type: number, description: 'slice, mill: the length of the feed moves'}
        stock_left: {$ref: '#/components/schemas/StockLeft', description: 'slice, mill: straight above the target'}
        step_mm: {type: number, description: slice}
        fins:
          type: object
          description: slice
          properties:
            count: {type: integer}
            thickness_mm: {type: number}
            height_mm: {type: number, description: Of the tallest}
            volume_mm3: {type: number}
        least_concave_radius_mm: {type: [number, 'null'], description: slice}
        largest_blade_mm: {type: [number, 'null'], description: 'slice: that follows every hollow'}
        milling:
          type: object
          description: 'slice: the same rows, milled in layers'
          properties:
            path_mm: {type: number}
            minutes: {type: number}
        orientations:
          type: object
          description: 'mill: the zigzag as taken, and by the paper''s two rules'
          properties:
            taken: {$ref: '#/components/schemas/Orientation'}
            longest_edge: {$ref: '#/components/schemas/Orientation'}
            fewest_traverses: {$ref: '#/components/schemas/Orientation'}
        rounds: {type: array, items: {$ref: '#/components/schemas/Round'}, description: comb}
        goal_met: {type: boolean, description: 'block and comb, as are the next two'}
        stopped_because:
          type: string
          description: The goal that was met, or the limit that stopped the plan short
          enum: [removal, max_cuts, cleared, break_even, cut_limit, allowance, blade_reach, motor, guard, floor, obstacle,
                 travel, tilt, rotation, tipping, hinge, earlier_operations]
        advice: {type: [string, 'null'], description: What would help}
        farthest_corner:
          type: [object, 'null']
          description: 'block: what that rule does with the same goal, or with its own 0.85 beside break-even'
          required: [cuts, removal, cutting_min, cycle_min, total_min, saved_cycle_min, saved_total_min]
          properties:
            cuts: {type: integer}
            removal: {type: number}
            cutting_min: {type: number}
            cycle_min: {type: number}
            total_min: {type: number}
            saved_cycle_min: {type: number}
            saved_total_min: {type: number}
        cuts: {type: array, items: {$ref: '#/components/schemas/Cut'}}
    Round:
      type: object
      description: What a comb saws between two pauses
      required: [number, tilt_deg, rotation_deg, sets, kerfs, fins, offcuts, removed_mm3, fins_mm3, cutting_min,
                 cycle_min, hand_min, elapsed_min, cleared]
      properties:
        number: {type: integer, description: 'From 1, within the operation'}
        tilt_deg: {type: number, description: Of its first set}
        rotation_deg: {type: number, description: Of its first set}
        sets:
          type: array
          description: Parallel kerfs that are fed from one side, in the order of sawing. A notch is two sets of one kerf
          items:
            type: object
            required: [tilt_deg, rotation_deg, center, inward, kerfs, deepest_mm]
            properties:
              tilt_deg: {type: number}
              rotation_deg: {type: number}
              center: {$ref: '#/components/schemas/Vector', description: The mean of the kerfs' deepest points}
              inward: {$ref: '#/components/schemas/Vector', description: The direction in which they deepen}
              kerfs: {type: integer}
              deepest_mm: {type: number}
        kerfs: {type: integer}
        fins: {type: integer, description: That are broken off at its pause}
        offcuts:
          type: array
          description: The piece that its last kerf frees, if any
          items:
            type: object
            required: [offcut_mm3, offcut_kg, offcut_fate, offcut_box]
            properties:
              offcut_mm3: {type: number}
              offcut_kg: {type: number}
              offcut_fate: {$ref: '#/components/schemas/OffcutFate'}
              offcut_box: {$ref: '#/components/schemas/OffcutBox'}
        removed_mm3: {type: number, description: 'Dust, fins and offcuts'}
        fins_mm3: {type: number}
        cutting_min: {type: number}
        cycle_min: {type: number, description: 'With its approach, retreat and pause'}
        hand_min: {type: number}
        elapsed_min: {type: number, description: From the program's start to this round's end}
        cleared: {type: number, description: Reached once this round is made}
    OffcutFate: {type: string, enum: [none, stands, falls_clear, slides, rests_on_blade, hinged]}
    OffcutBox:
      type: [object, 'null']
      description: The largest box found in the offcut
      required: [size_mm, center, axes]
      properties:
        size_mm: {$ref: '#/components/schemas/Vector'}
        center: {$ref: '#/components/schemas/Vector'}
        axes: {type: array, items: {$ref: '#/components/schemas/Vector'}}
    Cut:
      type: object
      required: [number, normal, offset_mm, section, width_mm, removed_mm3, offcut_mm3, offcut_kg, offcut_fate,
                 offcut_box, method, tilt_deg, rotation_deg, path, cutting_min, cycle_min, elapsed_min, removal]
      properties:
        number: {type: integer, description: 'From 1, through the whole program'}
        normal: {$ref: '#/components/schemas/Vector', description: Points at the offcut}
        offset_mm: {type: number, description: The kept face is normal · p = offset}
        section: {type: array, items: {$ref: '#/components/schemas/Vector'}, description: 'Counter-clockwise. On stone that is not convex, an outline round the new face'}
        width_mm: {type: number, description: The section's least width}
        removed_mm3: {type: number}
        offcut_mm3: {type: number, description: The part that comes off whole}
        offcut_kg: {type: number}
        offcut_fate: {$ref: '#/components/schemas/OffcutFate'}
        offcut_box: {$ref: '#/components/schemas/OffcutBox'}
        method: {type: string, enum: [plunge, traverse, steps, two_sides]}
        tilt_deg: {type: number}
        rotation_deg: {type: number}
        path:
          type: array
          description: The feed moves of the blade's centre
          items:
            type: object
            required: [from, to, feed_mm_min]
            properties:
              from: {$ref: '#/components/schemas/Vector'}
              to: {$ref: '#/components/schemas/Vector'}
              feed_mm_min: {type: number}
        cutting_min: {type: number}
        cycle_min: {type: number, description: 'With its approach, retreat and pause'}
        elapsed_min: {type: number, description: From the program's start to this cut's end}
        removal: {type: number, description: Reached once this cut is made}
