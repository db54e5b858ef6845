<!-- The blocks of the district, 5 m back from the kerbs. One is a park. -->
<additional>
  <poly id="block1" type="building" fill="1" shape="20,20 192,20 192,189 20,189 20,20"/>
  <poly id="block2" type="building" fill="1" shape="208,20 401,20 401,189 208,189 208,20"/>
  <poly id="block3" type="building" fill="1" shape="439,20 716,20 655,189 439,189 439,20"/>
  <poly id="block4" type="building" fill="1" shape="734,20 840,20 840,189 673,189 734,20"/>
  <poly id="block5" type="building" fill="1" shape="20,211 192,211 192,302 20,302 20,211"/>
  <poly id="block6" type="building" fill="1" shape="20,318 192,318 192,412 20,412 20,318"/>
  <poly id="block7" type="building" fill="1" shape="208,211 401,211 401,412 208,412 208,211"/>
  <poly id="block8" type="building" fill="1" shape="439,211 647,211 574,412 439,412 439,211"/>
  <poly id="block9" type="building" fill="1" shape="665,211 840,211 840,412 592,412 665,211"/>
  <poly id="block10" type="building" fill="1" shape="20,428 192,428 192,580 20,580 20,428"/>
  <poly id="block11" type="park" fill="1" shape="208,428 401,428 401,580 208,580 208,428"/>
  <poly id="block12" type="building" fill="1" shape="439,428 568,428 513,580 439,580 439,428"/>
  <poly id="block13" type="building" fill="1" shape="586,428 840,428 840,580 531,580 586,428"/>
</additional>
