/* Walks through a scene folder, and says what an engine would draw in each frame. It rests at each
 * until nothing more is wanted. The camera path is laid out as `ptm-view --record` writes it.
 *
 *   cc walk.c $(pkg-config --cflags --libs ptm) -o walk
 *   ./walk demo/scene < demo/tour.json
 */
#include <inttypes.h>
#include <ptm/ptm.h>
#include <stdio.h>
#include <stdlib.h>

enum { width = 1280, height = 720 };

/* A request that is finished without having been decoded has failed. */
static void fetch(const char* folder, PtmRequest* request) {
  char path[FILENAME_MAX];
  snprintf(path, sizeof path, "%s/%s", folder, request->file);
  FILE* file = fopen(path, "rb");
  if (file == NULL) return;
  const long end = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
  if (end >= 0 && request->offset <= (uint64_t)end) {
    const uint64_t rest = (uint64_t)end - request->offset;
    const size_t size = (size_t)(rest < request->size ? rest : request->size);
    void* bytes = malloc(size + 1);
    if (bytes != NULL && fseek(file, (long)request->offset, SEEK_SET) == 0)
      ptm_scene_decode(request, bytes, fread(bytes, 1, size, file));
    free(bytes);
  }
  fclose(file);
}

/* Reading takes no time here. An engine would update once a frame, by its clock. */
static PtmStatus settle(PtmScene* scene, const char* folder, double* now) {
  PtmStatus status = PTM_NEEDS_MORE;
  while ((status = ptm_scene_update(scene, *now)) == PTM_NEEDS_MORE) {
    PtmRequest* request = ptm_scene_next_request(scene);
    const PtmSceneState* state = ptm_scene_state(scene);
    if (request == NULL && state != NULL && *now < state->rest_begins) *now = state->rest_begins;
    for (; request != NULL; request = ptm_scene_next_request(scene)) {
      fetch(folder, request);
      ptm_scene_finish(scene, request, *now, *now);
    }
  }
  return status;
}

static void show(const PtmScene* scene) {
  size_t triangles = 0;
  const PtmDraw* draw = NULL;
  for (size_t i = 0; (draw = ptm_scene_draw(scene, i)) != NULL; ++i) {
    if (draw->in_view) triangles += draw->mesh->index_count / 3;
  }
  uint64_t texels = 0;
  const PtmTexture* texture = NULL;
  for (size_t i = 0; (texture = ptm_scene_texture(scene, i)) != NULL; ++i) {
    for (uint32_t level = texture->finest_level; level < texture->level_count; ++level) {
      const PtmImage* image = ptm_scene_image(scene, i, level);
      texels += (uint64_t)image->width * image->height;
    }
  }
  const PtmSceneState* state = ptm_scene_state(scene);
  printf("%zu triangles and %" PRIu64 " texels, after %" PRIu64 " bytes in %" PRIu64 " requests\n",
         triangles, texels, state->bytes, state->requests);
}

/* Returns what went wrong, or "". */
static const char* walk(PtmScene* scene, const char* folder) {
  double fov = 0;
  if (scanf(" {\"fov\": %lf, \"frames\": [", &fov) != 1) return "stdin is not a camera path";
  double now = 0;
  double last = 0;
  double time = 0;
  double eye[3];
  double target[3];
  while (scanf(" {\"t\": %lf, \"eye\": [%lf, %lf, %lf], \"target\": [%lf, %lf, %lf]},", &time, eye,
               eye + 1, eye + 2, target, target + 1, target + 2) == 7) {
    now += time - last;
    last = time;
    if (!ptm_scene_look(scene, eye, target, fov, width, height)) return "a camera is impossible";
    if (settle(scene, folder, &now) < 0) return ptm_scene_error(scene);
    if (ptm_scene_state(scene)->missing[0] != 0) return ptm_scene_state(scene)->missing;
    show(scene);
  }
  return getchar() == ']' ? "" : "a frame of the path is laid out in another way";
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: walk SCENE_FOLDER < PATH.json\n");
    return 2;
  }
  PtmScene* scene = ptm_scene_open(NULL, 0);
  const char* failure = scene != NULL ? walk(scene, argv[1]) : "out of memory";
  const int has_failed = failure[0] != 0;
  if (has_failed) fprintf(stderr, "walk: %s\n", failure);
  ptm_scene_close(scene);
  return has_failed;
}
