/* Decodes .ptm and .spiht textures, and .pmesh and .ptmodel models, as their bytes arrive, and
 * streams scene folders. The library does no I/O and starts no threads.
 *
 * A decoder is for one thread at a time. All that it returns belongs to it, and lasts until the
 * next ptm_feed() or ptm_close(). Later releases only add members at the ends of these structs,
 * apart from PtmVertex, which stays as it is. */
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
  PTM_OUT_OF_MEMORY = -3,
  PTM_UNAVAILABLE = -4 /* A scene's root or map could not be fetched. */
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

/* A model's glTF 2.0 document, without buffers. An accessor that refines states no count there. */
typedef struct PtmDocument {
  const char* json; /* UTF-8, and ended by a zero. */
  size_t size;
  uint64_t revision; /* Grows whenever an accessor or a buffer view may have changed. */
  /* For each of its images, the texture that has the pixels; or -1, if it is in a buffer view. */
  const int32_t* image_textures;
  size_t image_count;
} PtmDocument;

/* Elements one after another, as a glTF buffer view without a stride has them. */
typedef struct PtmAccessor {
  const void* data;
  size_t size; /* In bytes. */
  size_t count;
  uint32_t component_type; /* glTF's code. Indices may be wider than the document says. */
  uint32_t components;     /* Of one element. */
  int normalized;
} PtmAccessor;

typedef struct PtmBufferView {
  const void* data;
  size_t size;
} PtmBufferView;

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
/* Every instance of the default scene, in its place and in the rest pose. */
const PtmMesh* ptm_mesh(PtmDecoder* decoder, size_t index);
/* Those of the document, and then the default one if a primitive has that. */
const PtmMaterial* ptm_material(PtmDecoder* decoder, size_t index);

/* For a program that places, poses and animates a model itself. The indices are the document's. */
const PtmDocument* ptm_document(PtmDecoder* decoder);
const PtmAccessor* ptm_accessor(PtmDecoder* decoder, size_t index);
/* Only those that extensions may refer to. The others are null in the document. */
const PtmBufferView* ptm_buffer_view(PtmDecoder* decoder, size_t index);
/* A primitive's triangles in their own space, with a vertex for each element of its accessors. NULL
 * also for points and lines. */
const PtmMesh* ptm_local_mesh(PtmDecoder* decoder, size_t mesh, size_t primitive);

/* Scenes. In each frame: give the camera, update, start the new requests, and draw. Finish each
 * request when it has ended. A scene is for one thread at a time, but for ptm_scene_decode().
 * Times are seconds since ptm_scene_open(), by any clock. */

typedef struct PtmScene PtmScene;

/* Bytes to fetch. It lasts until it is finished, or the scene is closed. */
typedef struct PtmRequest {
  const char* file; /* The root, or a plain name in the root's folder. */
  int is_range;     /* Otherwise it is for the whole file, which may have at most `size` bytes. */
  uint64_t offset;
  uint64_t size; /* Never 0. */
} PtmRequest;

/* A mesh in one of its places. It may be a coarse stand-in with vertex colours, for what is missing
 * or far away. The transform then enlarges it about the eye, up to 80 times, so that finer meshes
 * win: draw it from the camera of the update, with a far plane that leaves room for that. */
typedef struct PtmDraw {
  const PtmMesh* mesh;
  uint64_t mesh_id;    /* Stands for those vertices and indices, and never for others. */
  float transform[16]; /* Column by column. Where it mirrors, the front faces are clockwise. */
  int in_view;         /* Otherwise it is outside the frustum, but shows if the camera turns. */
} PtmDraw;

/* Y is up, and the coordinates are the source's: the origin is included. */
typedef struct PtmViewpoint {
  const char* name; /* UTF-8. */
  double eye[3];
  double target[3];
  double fov; /* Vertical, in degrees. */
} PtmViewpoint;

typedef struct PtmSceneState {
  double origin[3]; /* Add it to every placed position, and to the box. */
  float min[3];
  float max[3];
  uint64_t bytes; /* Received so far. */
  uint64_t requests;
  uint64_t cache_bytes;
  double quality;     /* Of the levels of the textures that may show, the share that has come. */
  double rest_begins; /* If the camera stays still. An update from then on may want more. */
  int has_had_a_view; /* The first picture without holes has been ready, if only a coarse one. */
  int cache_is_too_small; /* A picture has had holes for that reason. */
  /* The host has another scene now, and this one asks for nothing more. Open it anew, and draw
   * this one until that has had a view. */
  int is_replaced;
  /* Why a part has not come in spite of its tries, or "". It is asked for again after 10 s. */
  const char* missing;
} PtmSceneState;

/* `root` is what its requests call the root; NULL is "scene.json". `cache_bytes` bounds the
 * data that it keeps; 0 is 2 GiB, or 1 GiB on a 32-bit system. NULL if there is no memory. */
PtmScene* ptm_scene_open(const char* root, uint64_t cache_bytes);
/* NULL is allowed. No ptm_scene_decode() of its requests may be running. */
void ptm_scene_close(PtmScene* scene);

/* The most bytes of texture to draw with, at four for a texel. At first, 256 MiB and 1 GiB,
 * or both 192 MiB for a scan whose atlases are cut into sheets. */
void ptm_scene_set_memory(PtmScene* scene, uint64_t moving, uint64_t at_rest);
/* The camera, as in PtmViewpoint, and the picture's size in pixels. If `eye` is NULL, it is the
 * scene's first viewpoint. Returns 0, and changes nothing, for a camera that is impossible. */
int ptm_scene_look(PtmScene* scene, const double eye[3], const double target[3], double fov,
                   uint32_t width, uint32_t height);

/* Decides what to fetch and what to draw. PTM_COMPLETE means that the camera is at rest and nothing
 * more is wanted for it. A failure is final: it is returned from then on, and there are no more
 * requests and nothing to draw. */
PtmStatus ptm_scene_update(PtmScene* scene, double now);
/* The file and the cause of the failure, or "". */
const char* ptm_scene_error(const PtmScene* scene);

/* Gives each request once, the most urgent first, and then NULL until the next update. Start them
 * all at once: the scene asks for no more than the link has time for. */
PtmRequest* ptm_scene_next_request(PtmScene* scene);
/* Checks and decodes the whole reply, and keeps no pointer to it. This is the slow part, and may
 * run on any thread, beside any call for another request or for the scene. It returns PTM_COMPLETE
 * or a failure; finish the request either way. */
PtmStatus ptm_scene_decode(PtmRequest* request, const void* bytes, size_t size);
/* Ends a request. The times of the reply's first and last bytes measure the link. If there was no
 * reply, call this without having decoded; the scene decides when to ask again. */
void ptm_scene_finish(PtmScene* scene, PtmRequest* request, double first_byte, double last_byte);

/* What the last update decided. Each of these returns NULL past the last index, and until the
 * scene's map has come. What they return lasts until the next update. */
const PtmSceneState* ptm_scene_state(const PtmScene* scene);
const PtmViewpoint* ptm_scene_viewpoint(const PtmScene* scene, size_t index);
const PtmDraw* ptm_scene_draw(const PtmScene* scene, size_t index);
const PtmMaterial* ptm_scene_material(const PtmScene* scene, size_t index);
/* The GPU should have its levels from `finest_level` on, and no others. That is `level_count` for a
 * texture that is not needed now. Only base colour and emissive maps are fetched. */
const PtmTexture* ptm_scene_texture(const PtmScene* scene, size_t index);
const PtmImage* ptm_scene_image(const PtmScene* scene, size_t texture, uint32_t level);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size) */

#endif
