<model unit="inch" xmlns:p="p"><resources><object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/>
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
</triangles></mesh></object><object id="2"><components><component objectid="1" transform="0 1 0 1 0 0 0 0 2 0 0 5"/>
<component objectid="1"/>
</components></object></resources><build><item objectid="2"/><item objectid="1"/></build></model>