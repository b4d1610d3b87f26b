<model unit="millimeter" xmlns:p="p"><resources><object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/>
<vertex x="0" y="0" z="40"/>
<vertex x="0" y="30.5" z="0"/>
<vertex x="0" y="30.5" z="40"/>
<vertex x="20" y="0" z="0"/>
<vertex x="20" y="0" z="40"/>
<vertex x="20" y="30.5" z="0"/>
<vertex x="20" y="30.5" z="40"/>
</vertices><triangles><triangle v1="0" v2="1" v3="3"/>
<triangle v1="0" v2="3" v3="2"/>
<triangle v1="4" v2="6" v3="7"/>
<triangle v1="4" v2="7" v3="5"/>
<triangle v1="0" v2="4" v3="5"/>
<triangle v1="0" v2="5" v3="1"/>
<triangle v1="2" v2="3" v3="7"/>
<triangle v1="2" v2="7" v3="6"/>
<triangle v1="0" v2="2" v3="6"/>
<triangle v1="0" v2="6" v3="4"/>
<triangle v1="1" v2="5" v3="7"/>
<triangle v1="1" v2="7" v3="3"/>
</triangles></mesh></object></resources><build><item objectid="1"/></build></model>