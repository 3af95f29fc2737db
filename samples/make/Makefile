# Expects assets/textures/, assets/statue.obj and assets/level.obj beside this file.
all: out/textures.stamp out/statue.ptmodel out/level.scene/scene.json

# A folder's time says nothing of whether it is complete, so a stamp stands for it.
out/textures.stamp:
	ptm-encode assets/textures -o out/textures --depfile out/textures.d --depfile-target $@
	touch $@

out/%.ptmodel: assets/%.obj
	ptm-pack $< -o $@ --depfile out/$*.d

out/%.scene/scene.json: assets/%.obj
	ptm-build $< -o $(@D) --depfile out/$*.d --depfile-target $@

.PHONY: all
-include out/*.d
