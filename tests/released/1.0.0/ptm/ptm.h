/* Decodes .ptm and .spiht textures, and .pmesh and .ptmodel models, as their bytes arrive.
 *
 * A decoder is for one thread at a time, and starts no threads. All that it returns belongs to it,
 * and lasts until the next ptm_feed() or ptm_close(). Later releases only add members at the ends
 * of these structs, apart from PtmVertex, which stays as it is. */
#ifndef PTM_PTM_H
#define PTM_PTM_H

/* NOLINTBEGIN(modernize-*,performance-enum-size) */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct PtmDecoder PtmDecoder;

/* Failures are negative. */
typedef enum PtmStatus {
  PTM_COMPLETE = 0,
  PTM_NEEDS_MORE = 1, /* All is well so far. At the end of the input, it was cut short. */
  PTM_CORRUPT = -1,
  PTM_UNSUPPORTED = -2, /* Another kind of file, or a newer version. */
  PTM_OUT_OF_MEMORY = -3
} PtmStatus;

/* Interleaved samples, top row first, without padding. 16-bit ones are little-endian. */
typedef struct PtmImage {
  uint32_t width;
  uint32_t height;
  uint32_t channels; /* Grey, grey and alpha, RGB or RGBA. */
  uint32_t bits;     /* 8 or 16. */
  const void* samples;
  size_t size; /* In bytes. */
} PtmImage;

typedef struct PtmTexture {
  uint64_t
      revision;   /* Grows whenever the picture changes. While it is 0, only `stand_in` is set. */
  uint32_t width; /* Of level 0. Each level after it is half as large, as in OpenGL. */
  uint32_t height;
  uint32_t level_count;
  uint32_t finest_level; /* That ptm_image() gives so far. */
  uint8_t stand_in[4];   /* RGBA: the mean colour of a model's texture. */
} PtmTexture;

/* As in glTF: Y is up, V runs down the image, and colours are linear. */
typedef struct PtmVertex {
  float position[3];
  float normal[3];
  float uv[2][2];
  float color[4];
} PtmVertex;

typedef struct PtmMesh {
  const PtmVertex* vertices;
  size_t vertex_count;
  const uint32_t* indices; /* Three for each triangle, counter-clockwise from the front. */
  size_t index_count;
  uint32_t material;
  int has_normals;
  int has_colors;
  uint32_t uv_sets;
} PtmMesh;

typedef enum PtmWrap { PTM_WRAP_REPEAT, PTM_WRAP_CLAMP, PTM_WRAP_MIRROR } PtmWrap;

/* UVs are scaled, then rotated, then offset, as by KHR_texture_transform. */
typedef struct PtmMap {
  uint32_t texture;
  uint32_t uv_set;
  PtmWrap wrap[2];
  int nearest; /* Magnified texels have hard edges. */
  float offset[2];
  float scale[2];
  float rotation;
} PtmMap;

typedef enum PtmAlphaMode { PTM_ALPHA_OPAQUE, PTM_ALPHA_MASK, PTM_ALPHA_BLEND } PtmAlphaMode;

/* glTF's metallic-roughness material. A map that it does not have is NULL. Of a solid texture,
 * such as marble, it has the mean colour. */
typedef struct PtmMaterial {
  const char* name; /* UTF-8. */
  float base_color[4];
  float emissive[3];
  float metallic;
  float roughness;
  float normal_scale;
  float occlusion_strength;
  PtmAlphaMode alpha_mode;
  float alpha_cutoff;
  int double_sided;
  int unlit;
  const PtmMap* base_color_map;
  const PtmMap* metallic_roughness_map;
  const PtmMap* normal_map;
  const PtmMap* occlusion_map;
  const PtmMap* emissive_map;
} PtmMaterial;

typedef struct PtmModel {
  double origin[3];   /* Add it to every position. */
  uint32_t triangles; /* So far. The meshes change only when this does. */
  uint32_t all_triangles;
} PtmModel;

/* Such as "1.2.3". */
const char* ptm_version(void);

/* For one file, whose kind is told from its first bytes. NULL if there is no memory. */
PtmDecoder* ptm_open(void);
/* NULL is allowed. */
void ptm_close(PtmDecoder* decoder);

/* The file's next bytes, however many. Each is checked before it is used, and decoded only once.
 * A failure is final: it is returned from then on, and the functions below return NULL. */
PtmStatus ptm_feed(PtmDecoder* decoder, const void* bytes, size_t size);
/* What ptm_feed() last returned, or a failure since. */
PtmStatus ptm_status(const PtmDecoder* decoder);
/* The cause of the failure, or "". */
const char* ptm_error(const PtmDecoder* decoder);

/* Each of these returns NULL past the last index, and for what has not come yet. If memory runs
 * out they do too, and the decoder has failed. A texture file has one texture and nothing else. */
const PtmTexture* ptm_texture(PtmDecoder* decoder, size_t index);
const PtmImage* ptm_image(PtmDecoder* decoder, size_t texture, uint32_t level);
const PtmModel* ptm_model(PtmDecoder* decoder);
const PtmMesh* ptm_mesh(PtmDecoder* decoder, size_t index);
const PtmMaterial* ptm_material(PtmDecoder* decoder, size_t index);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size) */

#endif
