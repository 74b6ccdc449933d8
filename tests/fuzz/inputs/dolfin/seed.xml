<?xml version="1.0"?>
<dolfin><mesh celltype="tetrahedron" dim="3"><vertices size="4">
<vertex index="0" x="0.0" y="0.0" z="0.0"/>
<vertex index="1" x="2.0" y="0.0" z="0.0"/>
<vertex index="2" x="0.0" y="3.0" z="0.0"/>
<vertex index="3" x="0.0" y="0.0" z="4.0"/>
</vertices><cells size="1"><tetrahedron index="0" v0="0" v1="1" v2="2" v3="3"/></cells>
<domains><mesh_value_collection type="uint" dim="2" size="1"><value cell_index="0" local_entity="1" value="7"/></mesh_value_collection></domains></mesh></dolfin>
