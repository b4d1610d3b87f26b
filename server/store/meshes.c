#include "store/tables.h"

enum { CHUNK_SIZE = 1 << 20 };

static bool refuse_unknown(problem *why, const char *id) {
    return why->code == PROBLEM_NONE && refuse(why, PROBLEM_NOT_FOUND, "there is no mesh %s", id);
}

bool touch_mesh(sql_session *session, const char *id) {
    return sql_run(session, "UPDATE meshes SET wanted_ms = now_ms() WHERE id = $1", SQL_WITH(sql_text(id)));
}

bool put_mesh(sql_session *session, const mesh_upload *mesh) {
    const file_view *file = &mesh->file;
    const sql_value id = sql_text(mesh->id);
    if (touch_mesh(session, mesh->id) ||
        !sql_run(session, "INSERT INTO meshes VALUES ($1, $2, $3, now_ms()) ON CONFLICT DO NOTHING",
                 SQL_WITH(id, sql_integer((int64_t)file->size), sql_text(mesh->summary.data))))
        return true;
    for (size_t at = 0; at < file->size; at += CHUNK_SIZE) {
        const file_view chunk = file_view_part(file, file->data + at,
                                               file->size - at < CHUNK_SIZE ? file->size - at : CHUNK_SIZE);
        sql_run(session, "INSERT INTO mesh_chunks VALUES ($1, $2, $3)",
                SQL_WITH(id, sql_integer((int64_t)(at / CHUNK_SIZE)), sql_blob(chunk.data, chunk.size)));
        file_view_relax(&chunk);
    }
    return false;
}

bool store_add_mesh(store *kept, const mesh_upload *mesh, bool *was_known, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    *was_known = put_mesh(&session, mesh);
    return sql_close(&session);
}

bool store_mesh_summary(store *kept, const char *id, sp_bytes *summary, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    if (!sql_bytes(&session, "SELECT summary FROM meshes WHERE id = $1", SQL_WITH(sql_text(id)), summary))
        refuse_unknown(why, id);
    return sql_close(&session);
}

typedef struct {
    spool *file;
    problem *why;
} download;

static void add_chunk(void *context, const sql_value *row) {
    const download *to = context;
    spool_add(to->file, row[0].data, row[0].size, to->why);
}

bool store_mesh_file(store *kept, const char *id, spool *file, problem *why) {
    sql_session session = sql_open(kept->pool, SQL_READ, why);
    const int64_t size =
        sql_number(&session, "SELECT size FROM meshes WHERE id = $1", SQL_WITH(sql_text(id)));
    for (int64_t number = 0; sql_is_sound(&session) && (number == 0 || file->size < (size_t)size); number++)
        if (!sql_query(&session, "SELECT bytes FROM mesh_chunks WHERE mesh = $1 AND number = $2",
                       SQL_WITH(sql_text(id), sql_integer(number)), add_chunk, &(download){file, why}))
            refuse_unknown(why, id);
    return sql_close(&session);
}

bool store_delete_mesh(store *kept, const char *id, problem *why) {
    const sql_value *mesh = SQL_WITH(sql_text(id));
    sql_session session = sql_open(kept->pool, SQL_WRITE, why);
    sp_bytes user;
    /* Touching locks the row, so that no job can take the mesh up between the test and the deletion. */
    if (!touch_mesh(&session, id))
        refuse_unknown(why, id);
    if (sql_bytes(&session, "SELECT id FROM jobs WHERE target_mesh = $1 OR blank_mesh = $1 LIMIT 1", mesh,
                  &user))
        refuse(why, PROBLEM_MESH_IN_USE, "job %s needs this mesh; delete the job first", user.data);
    sp_bytes_free(&user);
    sql_run(&session, "DELETE FROM meshes WHERE id = $1", mesh);
    give_back_space(kept, &session);
    return sql_close(&session);
}
