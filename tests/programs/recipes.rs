//! Runs the recipes on IFC in `docs/editing.md`, which a test puts in the place of the marker.

include!("bindings.rs");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give an IFC4 file")?;
    // recipes
    let mut part = ifc4::Model::read_file("storey.ifc")?;
    println!("the storey: {} of {} instances", part.len(), house.len());
    println!("its structure is valid: {}", part.validate_structure().is_valid());
    println!("walls in IFC4: {}", rename_walls(&mut part)?);

    let mut old = ifc2x3::Model::new();
    let imported = old.import(&house, house.iter::<ifc4::IfcWall>())?;
    println!("copied to IFC2X3: {}, with {} losses", old.len(), imported.losses().len());
    imported.losses().iter().take(1).for_each(|loss| println!("{loss}"));
    println!("walls in IFC2X3: {}", rename_walls(&mut old)?);

    let door = house.instances_named("IfcDoor")?.next().ok_or("no door")?;
    let door = house.find::<ifc4::IfcBuildingElement>(door.name()).ok_or("no element")?;
    if let ifc4::IfcBuildingElementSubtype::Several(parts) = door.subtype() {
        println!("without a type: {:?}", parts.omitted().collect::<Vec<_>>());
    }
    Ok(())
}
