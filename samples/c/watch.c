/* Reads a texture or model from stdin, and says what an engine could upload after each piece.
 *
 *   cc watch.c $(pkg-config --cflags --libs ptm) -o watch
 *   ./watch < statue.ptmodel
 */
#include <inttypes.h>
#include <ptm/ptm.h>
#include <stdio.h>

static void show_meshes(PtmDecoder* decoder) {
  const PtmMesh* mesh = NULL;
  for (size_t i = 0; (mesh = ptm_mesh(decoder, i)) != NULL; ++i) {
    printf("  mesh %zu: %zu vertices, %zu triangles\n", i, mesh->vertex_count,
           mesh->index_count / 3);
  }
}

static void show_textures(PtmDecoder* decoder) {
  const PtmTexture* texture = NULL;
  for (size_t i = 0; (texture = ptm_texture(decoder, i)) != NULL; ++i) {
    const PtmImage* image = ptm_image(decoder, i, texture->finest_level);
    if (image == NULL) continue;
    printf("  texture %zu: level %" PRIu32 ", %" PRIu32 "x%" PRIu32 "\n", i, texture->finest_level,
           image->width, image->height);
  }
}

int main(void) {
  PtmDecoder* decoder = ptm_open();
  if (decoder == NULL) return 1;
  PtmStatus status = PTM_NEEDS_MORE;
  unsigned char piece[8192];
  size_t total = 0;
  size_t size = 0;
  while (status >= 0 && (size = fread(piece, 1, sizeof piece, stdin)) > 0) {
    status = ptm_feed(decoder, piece, size);
    total += size;
    printf("after %zu bytes\n", total);
    show_meshes(decoder);
    show_textures(decoder);
  }
  if (status != PTM_COMPLETE)
    fprintf(stderr, "watch: %s\n", status < 0 ? ptm_error(decoder) : "the file is cut short");
  ptm_close(decoder);
  return status == PTM_COMPLETE ? 0 : 1;
}
