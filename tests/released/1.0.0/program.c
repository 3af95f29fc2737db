/* Calls every function of the header beside it, and prints every member that they give. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "ptm/ptm.h"

static void show_floats(const char* name, const float* values, int count) {
  printf(" %s", name);
  for (int i = 0; i < count; ++i) printf(" %.3f", values[i] + 0.0);
}

static void show_texture(PtmDecoder* decoder, size_t index, const PtmTexture* texture) {
  const PtmImage* image = ptm_image(decoder, index, texture->finest_level);
  printf("texture %" PRIu32 "x%" PRIu32 ", level %" PRIu32 " of %" PRIu32
         ", stand-in %d %d %d %d, revised %d\n",
         texture->width, texture->height, texture->finest_level, texture->level_count,
         texture->stand_in[0], texture->stand_in[1], texture->stand_in[2], texture->stand_in[3],
         texture->revision > 0);
  if (image == NULL) return;
  uint32_t hash = 0;
  for (size_t i = 0; i < image->size; ++i) hash = (31 * hash) + ((const uint8_t*)image->samples)[i];
  printf("image %" PRIu32 "x%" PRIu32 ", %" PRIu32 " channels of %" PRIu32 " bits, hash %" PRIu32
         "\n",
         image->width, image->height, image->channels, image->bits, hash);
}

/* The order of vertices is not promised, so this gives the mean of the corners. */
static void show_mesh(const PtmMesh* mesh) {
  enum { floats = sizeof(PtmVertex) / sizeof(float) };
  double sums[floats] = {0};
  for (size_t i = 0; i < mesh->index_count && mesh->indices[i] < mesh->vertex_count; ++i) {
    float values[floats];
    memcpy(values, &mesh->vertices[mesh->indices[i]], sizeof values);
    for (int k = 0; k < floats; ++k) sums[k] += values[k] / (double)mesh->index_count;
  }
  printf("mesh of material %" PRIu32 ", %zu corners, normals %d, colours %d, UV sets %" PRIu32
         ", mean",
         mesh->material, mesh->index_count, mesh->has_normals, mesh->has_colors, mesh->uv_sets);
  for (int k = 0; k < floats; ++k) printf(" %.3f", sums[k] + 1);
  printf("\n");
}

static void show_map(const PtmMap* map) {
  if (map == NULL) {
    printf("  no map\n");
    return;
  }
  printf("  map %" PRIu32 ", set %" PRIu32 ", wrap %d %d, nearest %d,", map->texture, map->uv_set,
         (int)map->wrap[0], (int)map->wrap[1], map->nearest);
  show_floats("offset", map->offset, 2);
  show_floats("scale", map->scale, 2);
  show_floats("rotation", &map->rotation, 1);
  printf("\n");
}

static void show_material(const PtmMaterial* material) {
  const float factors[] = {material->metallic, material->roughness, material->normal_scale,
                           material->occlusion_strength, material->alpha_cutoff};
  printf("material '%s', alpha mode %d, two sides %d, unlit %d,", material->name,
         (int)material->alpha_mode, material->double_sided, material->unlit);
  show_floats("colour", material->base_color, 4);
  show_floats("emissive", material->emissive, 3);
  show_floats("factors", factors, 5);
  printf("\n");
  show_map(material->base_color_map);
  show_map(material->metallic_roughness_map);
  show_map(material->normal_map);
  show_map(material->occlusion_map);
  show_map(material->emissive_map);
}

static void show(PtmDecoder* decoder) {
  printf("status %d, error %d\n", (int)ptm_status(decoder), ptm_error(decoder)[0] != 0);
  const PtmModel* model = ptm_model(decoder);
  if (model != NULL) {
    printf("model at %g %g %g, %" PRIu32 " of %" PRIu32 " triangles\n", model->origin[0],
           model->origin[1], model->origin[2], model->triangles, model->all_triangles);
  }
  for (size_t i = 0; ptm_texture(decoder, i) != NULL; ++i)
    show_texture(decoder, i, ptm_texture(decoder, i));
  for (size_t i = 0; ptm_mesh(decoder, i) != NULL; ++i) show_mesh(ptm_mesh(decoder, i));
  for (size_t i = 0; ptm_material(decoder, i) != NULL; ++i) show_material(ptm_material(decoder, i));
}

/* Shows each file after half of its bytes, and after all. */
int main(int argc, char** argv) {
  static unsigned char bytes[1 << 20];
  for (int i = 1; i < argc; ++i) {
    FILE* file = fopen(argv[i], "rb");
    if (file == NULL) return 1;
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    PtmDecoder* decoder = ptm_open();
    printf("%s: %d\n", argv[i], (int)ptm_feed(decoder, bytes, size / 2));
    show(decoder);
    printf("%s: %d\n", argv[i], (int)ptm_feed(decoder, bytes + (size / 2), size - (size / 2)));
    show(decoder);
    ptm_close(decoder);
  }
  return strcmp(ptm_version(), "1.0.0") >= 0 ? 0 : 1;
}
