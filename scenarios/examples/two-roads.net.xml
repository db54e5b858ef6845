<net>
    <edge id="south" from="a" to="b">
        <lane id="south_0" index="0" speed="30" length="2000" shape="-500,0 1500,0"/>
    </edge>
    <edge id="north" from="c" to="d">
        <lane id="north_0" index="0" speed="30" length="2000" shape="-500,150 1500,150"/>
    </edge>
</net>
